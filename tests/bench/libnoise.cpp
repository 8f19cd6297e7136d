/* libnoise.cpp - libnoise's Perlin module, for C. */
#include "libnoise.h"

#include <libnoise/noise.h>

void libnoise_fill(float *out, int side, int octaves, double wavelength)
{
	noise::module::Perlin perlin;
	perlin.SetOctaveCount(octaves);
	perlin.SetFrequency(1 / wavelength);
	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			*out++ = static_cast<float>(perlin.GetValue(x, y, 0.5));
}
