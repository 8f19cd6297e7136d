/* solid_lattice.h - the points of a solid lattice, and slices of value and Perlin noise on it. For *.simd.c files. */
#ifndef TB_NOISE_SOLID_LATTICE_H
#define TB_NOISE_SOLID_LATTICE_H

#include "noise/lattice.h"

/* This gives the spread of flat Perlin noise. One sample in some thousands then passes -1..1, and is clamped. */
#define SOLID_PERLIN_GAIN 1.6f

struct triple {
	tb_vf x, y, z;
};

TB_INLINE tb_vf triple_dot(struct triple a, struct triple b)
{
	return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* A point in the cube -1..1, from ten or more bits each. As a gradient, its spread is the same in every direction. */
TB_INLINE struct triple triple_from_hash(tb_vu hash)
{
	return (struct triple){vf_from_hash(hash), vf_from_hash(hash << 10), vf_from_hash(hash << 20)};
}

/* The noise along one row of the lattice, at dz from the row. */
TB_INLINE struct slice solid_edge(enum tb_noise_type type, const struct place *x, tb_vu key, tb_vf dz)
{
	if (type != TB_NOISE_PERLIN)
		return value_slice(x, row_hashed(key), 1);
	const struct triple left = triple_from_hash(vu_mix(x->key[1] + key));
	const struct triple right = triple_from_hash(vu_mix(x->key[2] + key));
	return (struct slice){
		.a = {vf_lerp(left.x * x->fraction + left.z * dz, right.x * (x->fraction - 1) + right.z * dz, x->fade)},
		.b = {vf_lerp(left.y, right.y, x->fade)}};
}

/* With z fixed, two rows of the lattice fold into one slice, and slices_blend does the rest as for flat noise. */
TB_INLINE struct slice solid_slice(enum tb_noise_type type, const struct place *x, const struct place *z, tb_vu row_key,
                                   float amplitude)
{
	const struct slice near = solid_edge(type, x, row_key + z->key[1], z->fraction);
	const struct slice far = solid_edge(type, x, row_key + z->key[2], z->fraction - 1);
	const float gain = type == TB_NOISE_PERLIN ? amplitude * SOLID_PERLIN_GAIN : amplitude;
	return (struct slice){.a = {gain * vf_lerp(near.a[0], far.a[0], z->fade)},
	                      .b = {gain * vf_lerp(near.b[0], far.b[0], z->fade)}};
}

#endif
