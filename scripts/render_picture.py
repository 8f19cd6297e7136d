"""Renders a level, or a mesh with its edges, for the README.

    blender --background --python render_picture.py -- DIRECTORY|MESH.glb PICTURE.png
"""
import math
import sys
from pathlib import Path

import bpy
import numpy
from mathutils import Vector

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))
from blender_level import import_level, material  # noqa: E402


def import_mesh(path: Path) -> None:
    numpy.bool = bool  # as in blender_level.py
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(path))
    ground = max(bpy.context.scene.objects, key=lambda thing: len(thing.data.polygons) if thing.data else 0)
    ground.data.materials.append(material((0.01, 0.01, 0.01)))
    edges = ground.modifiers.new("edges", "WIREFRAME")
    edges.use_replace, edges.use_even_offset, edges.thickness, edges.material_offset = False, False, 1.1, 1


def add(kind: str, data: bpy.types.ID) -> bpy.types.Object:
    thing = bpy.data.objects.new(kind, data)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def render(eye: Vector, target: Vector, picture: str) -> None:
    scene = bpy.context.scene
    scene.camera = add("camera", bpy.data.cameras.new("camera"))
    scene.camera.data.lens, scene.camera.data.clip_end = 30, 20000
    scene.camera.location, scene.camera.rotation_euler = eye, (target - eye).to_track_quat("-Z", "Y").to_euler()
    sun = add("sun", bpy.data.lights.new("sun", "SUN"))
    sun.data.energy, sun.rotation_euler = 4, (math.radians(50), 0, math.radians(-40))
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (0.4, 0.55, 0.8)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 24, False
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x, scene.render.resolution_y, scene.render.filepath = 800, 400, picture
    bpy.ops.render.render(write_still=True)


def main(source: Path, picture: Path) -> None:
    if source.is_dir():
        import_level(source)
        render(Vector((3100, -2750, 230)), Vector((2300, -1700, 170)), str(picture))
    else:
        import_mesh(source)
        render(Vector((1750, -1750, 700)), Vector((1050, -1050, 100)), str(picture))


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[-2:]))
