"""What the earthlike terrain promises of every seed: a place to play in, and its landforms."""
import numpy as np
import pytest
from scipy import ndimage

from baker import SMALL_MATRIX, THOROUGH, assert_refused, find, floats, image, in_parallel, run, square
from landform import unlike_real_land
from library import Grid, World, recipe_of

pytestmark = pytest.mark.heavy

# A sixteenth of the default world, with the same cells.
WORLD = "tiles --terrain earthlike --seed 3 --macro 256x192"


def degrees(heights, step):
    return np.degrees(np.arctan(np.hypot(*np.gradient(heights.astype(float), step))))


@pytest.mark.parametrize("seed", range(40) if THOROUGH else (0, 39))
def test_the_first_rectangle_is_a_place_to_play_in(seed):
    """Fans bury the valley of seed 39, unless it is widened."""
    view = f"tiles --terrain earthlike --seed {seed} --rect 0,0,4096,4096 --step 4"
    heights, depths = floats(view, 1025), floats(f"{view} --layer water-depth", 1025)
    dry = depths == 0
    assert (degrees(heights, 4)[dry] < 10).mean() >= 0.25 and np.ptp(heights[dry]) >= 300
    assert (~dry & (heights > 0)).sum() > 1000


def test_river_cut_land_has_the_figures_of_real_land():
    world = World(recipe_of("--terrain earthlike --seed 403 --lakes 0 --glaciation 0 --dunes 0"))
    places = np.random.default_rng(403).uniform((-2e6, -1e6), (2e6, 1e6), (90, 2)).round(-3)
    inland = places[world.heights(places, 4096) > 20][:24]
    squares = in_parallel(lambda at: world.fill("height", Grid(x=at[0], y=at[1], step=30, cols=256, rows=256)), inland)
    hilly = [heights for heights in squares if heights.min() > 0 and np.median(degrees(heights, 30)) > 5]
    assert len(hilly) >= 12 and unlike_real_land(hilly)[0] == {}


def test_a_delta_is_level_and_its_arms_meet_the_sea_without_a_step():
    planet = "tiles --terrain earthlike --seed 33"
    view = f"{planet} {square(*find(planet, 'delta')[0], 641, 48)}"
    heights, levels = floats(view, 641), floats(f"{view} --layer water-level", 641)
    assert np.median(degrees(heights, 48)[290:350, 290:350]) < 2
    mouths = (levels > heights) & (heights > 0) & ndimage.binary_dilation(heights <= 0)
    assert ndimage.label(ndimage.binary_dilation(mouths, iterations=10))[1] >= 3
    assert np.median(levels[mouths]) < 0.5


def test_the_detail_is_the_step():
    view = f"{WORLD} --center 2048,2048 --size 33 --step 3"
    assert (floats(view, 33) == floats(f"{view} --detail 3", 33)).all()
    assert (floats(view, 33) != floats(f"{view} --detail 2", 33)).any()


def around(kind, step, keys=""):
    x, y = find(f"{WORLD} {keys}", kind)[0]
    return floats(f"{WORLD} {keys} {square(x, y, 129, step)}", 129)


def walls(heights):
    """The lower of the two highest points to either side of the middle, on the line where that is highest."""
    lines = heights[64], heights[:, 64], heights.diagonal(), np.fliplr(heights).diagonal()
    return max(min(line[:64].max(), line[64:].max()) for line in lines)


def test_a_fjord_is_sea_between_high_walls():
    heights = around("fjord", 32)
    assert heights[64, 64] < 0 and walls(heights) > 300


@pytest.mark.parametrize("kind, depth", [("trough", 400), ("canyon", 200)])
def test_troughs_and_canyons_are_deep_and_have_floors(kind, depth):
    heights = around(kind, 32)
    assert walls(heights) - heights[64, 64] > depth and degrees(heights, 32)[64, 64] < 12


def test_a_volcano_has_a_crater_and_falls_away_on_every_side():
    heights = around("volcano", 64)
    distance = np.hypot(*np.mgrid[-64:65, -64:65]) * 64
    rings = [heights[abs(distance - radius) < 32].mean() for radius in range(128, 4000, 128)]
    rim = int(np.argmax(rings))
    assert rings[rim] > heights[64, 64] + 30 and rings[rim] > rings[-1] + 400 and (np.diff(rings[rim::3]) < 0).all()


def test_dunes_are_steeper_in_the_lee_of_the_west_wind():
    east = np.gradient(around("dunes", 12, "--moisture -1").astype(float), 12, axis=1)
    assert east.std() > 0.1 and ((east - east.mean()) ** 3).mean() < -0.3 * east.std() ** 3


@pytest.mark.parametrize("terrain", ["earthlike", "eroded"])
def test_a_site_is_gentle_dry_ground(terrain):
    world = f"tiles --terrain {terrain} --seed 3 {SMALL_MATRIX}"
    for x, y in find(world, "site", "--count 2"):
        view = f"{world} {square(x, y, 51, 4)}"
        assert degrees(floats(view, 51), 4).max() < 5 and not image(f"{view} --layer water").any()


@pytest.mark.parametrize("kind, keys", [
    ("volcano", "--volcanoes 0"), ("dunes", "--dunes 0 --moisture -1"), ("fjord", "--glaciation 0")])
def test_a_key_of_zero_removes_its_landform(kind, keys):
    assert "found 0 of 1" in run(f"{WORLD} {keys} --find {kind}", status=1).stderr


@pytest.mark.parametrize("words", [
    "--find lake", "--find volcano", "--layer water-level -o a.png", "--layer current -o a.png"])
def test_the_older_terrains_refuse_what_needs_the_new_land(words):
    assert_refused(f"tiles {words}", saying=["eroded"])


@pytest.mark.skipif(not THOROUGH, reason="searches ten whole planets")
@pytest.mark.parametrize("seed", range(1, 11))
def test_a_default_world_has_every_landform(seed):
    for kind in "lake", "fjord", "trough", "volcano", "dunes", "canyon", "ridges", "delta", "estuary", "site":
        assert find(f"tiles --terrain earthlike --seed {seed}", kind)


def test_the_keys_of_the_coast_shape_a_drowned_one_too():
    world = f"tiles --terrain earthlike --seed 42 {SMALL_MATRIX}"
    view = f"{world} {square(*find(world, 'cliff')[0], 513, 8)}"

    def sand(keys):
        return (image(f"{view} --layer shore {keys}") == (240, 220, 160)).all(axis=2).sum()

    def shore(keys):
        """Its length, and the height of the land within three samples of it."""
        heights = floats(f"{view} {keys}", 513)
        sea = heights <= 0
        edge, near = (ndimage.binary_dilation(sea, iterations=samples) & ~sea for samples in (1, 3))
        return edge.sum(), heights[near].mean()

    assert 0 == sand("--beach-width 0") < sand("") < sand("--beach-width 200 --beach-variation 0")
    assert shore("--cliff-height 160")[1] > 1.3 * shore("--cliff-height 0")[1]
    assert shore("--coast-roughness 2")[0] > 1.05 * shore("--coast-roughness 0")[0]
