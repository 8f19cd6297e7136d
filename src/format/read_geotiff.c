/* read_geotiff.c - the spacing, units and voids of a survey, from the tags of GeoTIFF 1.1 and of GDAL. */
#include "base/exact_math.h"
#include "base/integer.h"
#include "format/tiff_stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* GDAL's own. */
enum { TAG_METADATA = 42112, TAG_NO_DATA = 42113 };

/* WGS 84 */
#define EQUATOR_RADIUS_M 6378137.0
#define ECCENTRICITY_SQUARED 0.00669437999014

struct tag {
	const void *values;
	uint32_t count; /* 0 if it is absent or of another type */
};

/* libtiff counts the values of a tag that it does not know. Later releases know GDAL's, as strings with no count. */
static struct tag read_tag(TIFF *tiff, uint32_t number, TIFFDataType type)
{
	const TIFFField *const field = TIFFFindField(tiff, number, type);
	struct tag tag = {0};
	if (field && TIFFFieldReadCount(field) == TIFF_VARIABLE2)
		TIFFGetField(tiff, number, &tag.count, &tag.values);
	else if (field && type == TIFF_ASCII && !TIFFFieldPassCount(field) && TIFFGetField(tiff, number, &tag.values))
		tag.count = (uint32_t)strlen(tag.values) + 1;
	return tag.values ? tag : (struct tag){0};
}

static const char *read_text(TIFF *tiff, uint32_t number)
{
	const struct tag tag = read_tag(tiff, number, TIFF_ASCII);
	return tag.count && memchr(tag.values, '\0', tag.count) ? tag.values : "";
}

/* After a head of four numbers, each key has four: its name, where its value lies (0 for here), a count, the value. */
static unsigned read_key(TIFF *tiff, unsigned name)
{
	const struct tag tag = read_tag(tiff, TAG_KEYS, TIFF_SHORT);
	const uint16_t *const numbers = tag.values;
	for (size_t at = 4; at + 4 <= tag.count; at += 4)
		if (numbers[at] == name && numbers[at + 1] == 0)
			return numbers[at + 3];
	return 0;
}

static double metres_in(unsigned unit)
{
	if (unit == UNIT_SURVEY_FOOT)
		return 1200.0 / 3937;
	return unit == UNIT_FOOT ? 0.3048 : 1;
}

/* Degrees are measured on the ground at the middle row. */
static void measure_degrees(struct tb_georeference *geo, TIFF *tiff, size_t rows)
{
	const struct tag tie = read_tag(tiff, TAG_TIE_POINT, TIFF_DOUBLE);
	const double *const point = tie.values, radians = TB_PI / 180;
	const double latitude = tie.count >= 6 ? point[4] - ((double)rows / 2 - point[1]) * geo->step_y_m : 0;
	const double cosine = fabs(latitude) < 90 ? tb_cos(latitude * radians) : 0;
	const double flattened = 1 - ECCENTRICITY_SQUARED * (1 - cosine * cosine);
	const double radius_m = EQUATOR_RADIUS_M / sqrt(flattened);
	geo->step_x_m *= radians * radius_m * cosine;
	geo->step_y_m *= radians * radius_m * (1 - ECCENTRICITY_SQUARED) / flattened;
}

static void read_steps(struct tb_georeference *geo, TIFF *tiff, size_t rows)
{
	const struct tag scale = read_tag(tiff, TAG_PIXEL_SCALE, TIFF_DOUBLE);
	if (scale.count < 2)
		return;
	const double unit_m = metres_in(read_key(tiff, KEY_LINEAR_UNIT));
	geo->step_x_m = fabs(((const double *)scale.values)[0]) * unit_m;
	geo->step_y_m = fabs(((const double *)scale.values)[1]) * unit_m;
	if (read_key(tiff, KEY_MODEL) == MODEL_GEOGRAPHIC)
		measure_degrees(geo, tiff, rows);
	if (!(geo->step_x_m > 0 && geo->step_y_m > 0 && isfinite(geo->step_x_m + geo->step_y_m)))
		geo->step_x_m = geo->step_y_m = 0;
}

/* GDAL writes <Item name="SCALE" sample="0" role="scale">0.1</Item>, and the first band's comes first. */
static double read_item(const char *metadata, const char *role, double otherwise)
{
	const char *const found = strstr(metadata, role);
	return found ? strtod(found + strlen(role), NULL) : otherwise;
}

struct tb_georeference tb_read_georeference(TIFF *tiff, size_t rows)
{
	const char *const no_data = read_text(tiff, TAG_NO_DATA), *const metadata = read_text(tiff, TAG_METADATA);
	struct tb_georeference geo = {.has_no_data = *no_data, .no_data = (float)strtod(no_data, NULL)};
	read_steps(&geo, tiff, rows);
	const double unit_m = metres_in(read_key(tiff, KEY_VERTICAL_UNIT));
	geo.scale = read_item(metadata, "role=\"scale\">", geo.step_x_m > 0) * unit_m;
	geo.offset = read_item(metadata, "role=\"offset\">", 0) * unit_m;
	return geo;
}
