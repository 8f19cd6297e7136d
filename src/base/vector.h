/*
 * vector.h - vectors as wide as the instruction set being compiled for. Only *.simd.c files include this.
 *
 * A lane is one sample. Every operation here is exactly rounded and treats each lane alone, so the width never
 * shows in a result. Comparisons give a tb_vi mask: -1 in the lanes where they hold, 0 elsewhere.
 */
#ifndef TB_BASE_VECTOR_H
#define TB_BASE_VECTOR_H

#include "base/hash.h"
#include "base/isa.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(TB_FOR_AVX512)
#include <immintrin.h>
#define TB_LANES 16
#define TB_KERNEL(name) name##_avx512
#define TB_X86(operation) _mm512_##operation
#elif defined(TB_FOR_AVX2)
#include <immintrin.h>
#define TB_LANES 8
#define TB_KERNEL(name) name##_avx2
#define TB_X86(operation) _mm256_##operation
#else
#define TB_LANES 4
#define TB_KERNEL(name) name##_base
#ifdef __x86_64__
#include <emmintrin.h>
#define TB_X86(operation) _mm_##operation
#endif
#endif

/* For the pieces of a kernel: inlining folds their constant arguments and keeps vectors in registers. */
#define TB_INLINE static inline __attribute__((always_inline))

#define TB_VECTOR_OF(type) __attribute__((vector_size(TB_LANES * sizeof(type))))
typedef float tb_vf TB_VECTOR_OF(float);
typedef int32_t tb_vi TB_VECTOR_OF(int32_t);
typedef uint32_t tb_vu TB_VECTOR_OF(uint32_t);
typedef uint16_t tb_vu16 TB_VECTOR_OF(uint16_t);
typedef uint8_t tb_vu8 TB_VECTOR_OF(uint8_t);
typedef long long tb_x86_integers TB_VECTOR_OF(int32_t); /* as intrinsics take them */
/* Two registers wide. Keep it out of function signatures, where its calling convention varies. */
typedef double tb_vd TB_VECTOR_OF(double);

/* Loads and stores need no alignment. */
TB_INLINE tb_vf vf_load(const float *from)
{
	tb_vf v;
	memcpy(&v, from, sizeof v);
	return v;
}

TB_INLINE tb_vu vu_load(const void *from)
{
	tb_vu v;
	memcpy(&v, from, sizeof v);
	return v;
}

/* 64-bit numbers as two vectors, since vectors work best in 32. */
struct tb_halves {
	tb_vu low, high;
};

TB_INLINE struct tb_halves vu_load_halves(const void *from)
{
#ifdef TB_FOR_AVX2
	const float *const at = from;
	const __m256 a = _mm256_loadu2_m128(at + 8, at), b = _mm256_loadu2_m128(at + 12, at + 4);
	return (struct tb_halves){(tb_vu)_mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0)),
	                          (tb_vu)_mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1))};
#else
	typedef uint64_t wide_vector TB_VECTOR_OF(uint64_t);
	wide_vector wide;
	memcpy(&wide, from, sizeof wide);
	return (struct tb_halves){__builtin_convertvector(wide, tb_vu), __builtin_convertvector(wide >> 32, tb_vu)};
#endif
}

TB_INLINE void vf_store(float *to, tb_vf v)
{
	memcpy(to, &v, sizeof v);
}

TB_INLINE void vu_store(void *to, tb_vu v)
{
	memcpy(to, &v, sizeof v);
}

/* Stores even[0], odd[0], even[1], odd[1]...: twice a vector's worth. */
TB_INLINE void vf_store_pairs(float *to, tb_vf even, tb_vf odd)
{
#ifdef TB_FOR_AVX2
	const __m256 low = _mm256_unpacklo_ps(even, odd), high = _mm256_unpackhi_ps(even, odd);
	_mm256_storeu2_m128(to + 8, to, low);
	_mm256_storeu2_m128(to + 12, to + 4, high);
#else
	typedef uint64_t pairs TB_VECTOR_OF(uint64_t);
	const pairs both = __builtin_convertvector((tb_vu)even, pairs) | __builtin_convertvector((tb_vu)odd, pairs)
	                                                                         << 32;
	memcpy(to, &both, sizeof both);
#endif
}

/* These two store the low bits of each lane. */
TB_INLINE void vi_store_u16(void *to, tb_vi v)
{
	const tb_vu16 narrow = __builtin_convertvector(v, tb_vu16);
	memcpy(to, &narrow, sizeof narrow);
}

TB_INLINE void vi_store_u8(void *to, tb_vi v)
{
	const tb_vu8 narrow = __builtin_convertvector(v, tb_vu8);
	memcpy(to, &narrow, sizeof narrow);
}

/* Stores the low three bytes of each lane, and up to four more that mean nothing. */
TB_INLINE void vu_store_u24(uint8_t *to, tb_vu v)
{
#if TB_LANES > 4
	const __m128i packing = _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
	__m128i fours[TB_LANES / 4];
	memcpy(fours, &v, sizeof v);
#pragma GCC unroll 4
	for (size_t i = 0; i < TB_LANES / 4; i++)
		_mm_storeu_si128((__m128i_u *)(to + 12 * i), _mm_shuffle_epi8(fours[i], packing));
#else
	uint32_t lanes[TB_LANES];
	vu_store(lanes, v);
#pragma GCC unroll 4
	for (size_t lane = 0; lane < TB_LANES; lane++)
		memcpy(to + 3 * lane, &lanes[lane], sizeof *lanes);
#endif
}

/* The same value in every lane. Subtracting zero, unlike adding it, keeps the sign of -0. */
TB_INLINE tb_vf vf_all(float value)
{
	return value - (tb_vf){0};
}

TB_INLINE tb_vi vi_all(int32_t value)
{
	return value + (tb_vi){0};
}

TB_INLINE tb_vu vu_all(uint32_t value)
{
	return value + (tb_vu){0};
}

/* 0, 1, 2... */
TB_INLINE tb_vi vi_lanes(void)
{
	static const int32_t lanes[TB_MAX_LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
	return (tb_vi)vu_load(lanes);
}

/* For skipping work only: what a lane gets must not depend on its neighbours. */
TB_INLINE bool vi_any(tb_vi mask)
{
#if defined(TB_FOR_AVX512)
	return _mm512_movepi32_mask((__m512i)mask) != 0;
#elif defined(TB_X86)
	return TB_X86(movemask_ps)((tb_vf)mask) != 0;
#else
	return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
#endif
}

TB_INLINE tb_vi vi_select(tb_vi mask, tb_vi yes, tb_vi no)
{
	return (yes & mask) | (no & ~mask);
}

TB_INLINE tb_vu vu_select(tb_vi mask, tb_vu yes, tb_vu no)
{
	return (tb_vu)vi_select(mask, (tb_vi)yes, (tb_vi)no);
}

TB_INLINE tb_vf vf_select(tb_vi mask, tb_vf yes, tb_vf no)
{
	return (tb_vf)vi_select(mask, (tb_vi)yes, (tb_vi)no);
}

/* `value` where the mask holds, 0 elsewhere. */
TB_INLINE tb_vf vf_where(tb_vi mask, tb_vf value)
{
	return (tb_vf)((tb_vi)value & mask);
}

/* Lane i gets v[lanes[i]]. This is one instruction only where TB_PERMUTES says so. */
TB_INLINE tb_vf vf_permute(tb_vf v, tb_vu lanes)
{
#if defined(TB_FOR_AVX512)
	return _mm512_permutexvar_ps((__m512i)lanes, v);
#elif defined(TB_FOR_AVX2)
	return _mm256_permutevar8x32_ps(v, (__m256i)lanes);
#else
	return (tb_vf){v[lanes[0]], v[lanes[1]], v[lanes[2]], v[lanes[3]]};
#endif
}
#define TB_PERMUTES (TB_LANES > 4)

/* x86 defines its minimum as a < b ? a : b. ARM's treats zeros differently, so there it is spelled out. */
TB_INLINE tb_vf vf_min(tb_vf a, tb_vf b)
{
#ifdef TB_X86
	return TB_X86(min_ps)(a, b);
#else
	return vf_select(a < b, a, b);
#endif
}

TB_INLINE tb_vf vf_max(tb_vf a, tb_vf b)
{
#ifdef TB_X86
	return TB_X86(max_ps)(a, b);
#else
	return vf_select(a > b, a, b);
#endif
}

/*
 * The same two, if neither is a NaN, and b is above 0, or is 0 while a is not -0. Such floats sort as their bits do,
 * and a CPU has more units that compare integers, which leaves the others free to add.
 */
TB_INLINE tb_vf vf_min_bits(tb_vf a, tb_vf b)
{
#if TB_LANES > 4
	return (tb_vf)TB_X86(min_epi32)((tb_x86_integers)a, (tb_x86_integers)b);
#else
	return vf_min(a, b);
#endif
}

TB_INLINE tb_vf vf_max_bits(tb_vf a, tb_vf b)
{
#if TB_LANES > 4
	return (tb_vf)TB_X86(max_epi32)((tb_x86_integers)a, (tb_x86_integers)b);
#else
	return vf_max(a, b);
#endif
}

TB_INLINE tb_vf vf_sqrt(tb_vf v)
{
#ifdef TB_X86
	return TB_X86(sqrt_ps)(v);
#else
	for (int lane = 0; lane < TB_LANES; lane++)
		v[lane] = __builtin_sqrtf(v[lane]);
	return v;
#endif
}

TB_INLINE tb_vf vf_clamp(tb_vf v, float low, float high)
{
	const tb_vf raised = vf_max(v, vf_all(low));
	return __builtin_constant_p(high) && high > 0 ? vf_min_bits(raised, vf_all(high))
	                                              : vf_min(raised, vf_all(high));
}

TB_INLINE tb_vf vf_abs(tb_vf v)
{
	return (tb_vf)((tb_vi)v & INT32_MAX);
}

TB_INLINE tb_vf vf_from_int(tb_vi v)
{
	return __builtin_convertvector(v, tb_vf);
}

/* Conversions to integers need magnitudes below 2^31: beyond that, CPUs disagree. */
TB_INLINE tb_vi vi_truncate(tb_vf v)
{
	return __builtin_convertvector(v, tb_vi);
}

/* Also for magnitudes below 2^31. It never gives -0. */
TB_INLINE tb_vf vf_floor(tb_vf v)
{
#if TB_LANES > 4
	return (tb_vf)TB_X86(floor_ps)(v) + 0;
#else
	const tb_vi whole = vi_truncate(v);
	return vf_from_int(whole + (vf_from_int(whole) > v));
#endif
}

TB_INLINE tb_vi vi_floor(tb_vf v)
{
	return vi_truncate(vf_floor(v));
}

TB_INLINE tb_vf vf_lerp(tb_vf from, tb_vf to, tb_vf t)
{
	return from + (to - from) * t;
}

/* 0 at `zero`, 1 at `one`, a straight line between and level beyond. Either end may be the higher. */
TB_INLINE tb_vf vf_ramp(tb_vf v, float zero, float one)
{
	return vf_clamp((v - zero) * (1 / (one - zero)), 0, 1);
}

/* 3t^2 - 2t^3, for t in 0..1. */
TB_INLINE tb_vf vf_ease(tb_vf t)
{
	return t * t * (3 - 2 * t);
}

TB_INLINE tb_vf vf_smoothstep(tb_vf v, float zero, float one)
{
	return vf_ease(vf_ramp(v, zero, one));
}

TB_INLINE tb_vu vu_mix(tb_vu x)
{
	x = (x ^ (x >> 16)) * TB_MIX32_FIRST;
	x = (x ^ (x >> 15)) * TB_MIX32_SECOND;
	return x ^ (x >> 15);
}

/* A hash as a number in -1..1. */
TB_INLINE tb_vf vf_from_hash(tb_vu hash)
{
	return vf_from_int((tb_vi)hash) * 0x1p-31f;
}

#endif
