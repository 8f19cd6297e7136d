/* input_heightmap.c - turns the samples of an image into metres. */
#include "bake/input.h"
#include "base/number.h"

#include <math.h>

/* Codes of unknown range are given a relief of this share of the image's longer side. */
#define USUAL_RELIEF 0.125

/* Swapped bytes are suspected where swapping them back makes the ground this many times smoother. */
#define SWAPPED_ROUGHNESS 16

/* Floats that a range is to scale stay near 0 to 1, unless it is so narrow that it only changes their unit. */
#define MOST_SHARE 2
#define MOST_UNIT_M 16

/* Metres are offset + scale * the level of a pixel. */
struct scaling {
	double scale, offset;
	bool coded; /* the offset and the top code bound the heights */
};

/* --size and --big-endian describe a RAW file, unless the options of its own do. */
static struct tb_raw_hint take_hint(struct tb_settings *settings, size_t samples)
{
	struct tb_input_settings *const input = &settings->input;
	if (!TB_GIVEN(settings, input.endian) && settings->big_endian) {
		input->endian = TB_ENDIAN_BIG;
		TB_SETTLE(settings, input.endian);
		TB_SOURCE(settings, big_endian) = TB_SOURCE_FILE; /* so that it is not refused for a PNG */
	}
	const struct tb_size asked = settings->grid.size;
	const size_t side = (size_t)sqrt((double)samples);
	const bool fits = (size_t)(asked.cols * (asked.rows ? asked.rows : asked.cols)) == samples;
	if (!TB_GIVEN(settings, input.size) && TB_GIVEN(settings, grid.size) && (fits || side * side != samples))
		input->size = asked;
	return (struct tb_raw_hint){(size_t)input->size.cols, (size_t)input->size.rows, input->endian == TB_ENDIAN_BIG};
}

static bool looks_swapped(const struct tb_raster *raster)
{
	const uint16_t *const codes = (const void *)raster->pixels;
	int64_t as_read = 0, swapped = 0;
	for (size_t i = 1; raster->pixel.type == TB_SAMPLE_U16 && i < raster->cols * raster->rows; i++) {
		const int rise = codes[i] - codes[i - 1],
			  other = __builtin_bswap16(codes[i]) - __builtin_bswap16(codes[i - 1]);
		as_read += TB_MAX(rise, -rise);
		swapped += TB_MAX(other, -other);
	}
	return as_read > SWAPPED_ROUGHNESS * swapped;
}

static enum tb_status decode(struct tb_raster *raster, struct tb_settings *settings, const struct tb_infile *file,
                             struct tb_error *error)
{
	struct tb_input_settings *const input = &settings->input;
	const size_t raw_bytes = tb_raster_raw_bytes(input->from_path);
	if (!raw_bytes) {
		if (TB_TYPED(settings, input.size) || TB_TYPED(settings, input.endian))
			return TB_REFUSE(error, "--from-size and --from-endian are for .r16, .raw and .r32 files");
		TB_SOURCE(settings, input.size) = TB_SOURCE(settings, input.endian) = TB_SOURCE_DEFAULT;
		return tb_raster_decode(raster, file, input->from_path, (struct tb_raw_hint){0}, error);
	}
	const struct tb_raw_hint hint = take_hint(settings, file->size / raw_bytes);
	const enum tb_status status = tb_raster_decode(raster, file, input->from_path, hint, error);
	if (status == TB_REFUSED && file->size > 0 && file->size % raw_bytes == 0)
		tb_error_append(error, "; give the right one as --from-size WxH");
	TB_TRY(status);
	input->size = (struct tb_size){(int64_t)raster->cols, (int64_t)raster->rows};
	TB_SETTLE(settings, input.size);
	if (looks_swapped(raster))
		tb_input_note(settings, "warning: the heightmap is far smoother with --from-endian %s",
		              hint.big_endian ? "little" : "big");
	return TB_OK;
}

static void settle_range(struct tb_settings *settings, const struct tb_imported *imported,
                         const struct tb_raster *raster)
{
	struct tb_input_settings *const input = &settings->input;
	if (TB_GIVEN(settings, input.range))
		return;
	TB_SETTLE(settings, input.range);
	if (TB_GIVEN(settings, range) && !settings->range.automatic) {
		input->range = settings->range.range;
		TB_SOURCE(settings, range) = TB_SOURCE_FILE; /* it has had a use, whatever is written */
		return;
	}
	const double side_m = TB_MAX(tb_metres(imported->step_x_um) * (double)raster->cols,
	                             tb_metres(imported->step_y_um) * (double)raster->rows);
	input->range = (struct tb_range){0, TB_CLAMP(floor(USUAL_RELIEF * side_m), 1, TB_MAX_HEIGHT_M)};
	tb_input_note(settings,
	              "note: black to white was taken as --from-range 0,%s; give the true heights if you know them",
	              tb_number_real_text(input->range.max).text);
}

static enum tb_status choose_scaling(struct scaling *scaling, struct tb_settings *settings,
                                     const struct tb_imported *imported, const struct tb_raster *raster,
                                     struct tb_error *error)
{
	const struct tb_input_settings *const input = &settings->input;
	if (input->encoding != TB_ENCODING_GREY) {
		if (raster->pixel.type != TB_SAMPLE_U8 || raster->pixel.channels < 3)
			return TB_REFUSE(error, "this --from-encoding needs an RGB image of 8 bits");
		if (TB_TYPED(settings, input.range))
			return TB_REFUSE(error, "this --from-encoding has a range of its own; leave out --from-range");
		const struct tb_height_code code =
			input->encoding == TB_ENCODING_TERRARIUM ? tb_terrarium_code : tb_terrain_rgb_code;
		*scaling = (struct scaling){1 / code.per_metre, code.lowest_m, false};
		return TB_OK;
	}
	const bool whole = raster->pixel.type != TB_SAMPLE_F32;
	if (whole && raster->geo.scale == 0)
		settle_range(settings, imported, raster);
	if (TB_GIVEN(settings, input.range))
		*scaling = (struct scaling){(input->range.max - input->range.min) / tb_raster_top(raster),
		                            input->range.min, whole};
	else
		*scaling = (struct scaling){raster->geo.scale != 0 ? raster->geo.scale : 1, raster->geo.offset, false};
	return TB_OK;
}

/* What a pass over the pixels found. */
struct findings {
	size_t voids, coloured;
	float lowest_m, highest_m;
};

/* Colour becomes grey by the weights of Rec. 601. NaN for a sample that the file marks as having no data. */
static double level_of(const struct tb_raster *raster, enum tb_encoding encoding, size_t pixel, size_t *coloured)
{
	const size_t at = pixel * raster->pixel.channels;
	const double first = tb_raster_sample(raster, at);
	if (raster->pixel.channels < 3)
		return raster->geo.has_no_data && first == raster->geo.no_data ? NAN : first;
	const double green = tb_raster_sample(raster, at + 1), blue = tb_raster_sample(raster, at + 2);
	if (encoding != TB_ENCODING_GREY)
		return 65536 * first + 256 * green + blue;
	if (first == green && first == blue)
		return first;
	++*coloured;
	return (299 * first + 587 * green + 114 * blue) / 1000;
}

static enum tb_status convert(struct tb_field heights, const struct tb_raster *raster,
                              const struct tb_settings *settings, struct scaling scaling, struct findings *findings,
                              struct tb_error *error)
{
	const struct tb_input_settings *const input = &settings->input;
	const bool levels_voids = TB_GIVEN(settings, input.void_m);
	struct findings found = {0, 0, INFINITY, -INFINITY};
	for (size_t y = 0; y < raster->rows; y++) {
		float *const row = tb_field_row(heights, input->flip ? raster->rows - 1 - y : y);
		for (size_t x = 0; x < raster->cols; x++) {
			const double level = level_of(raster, input->encoding, y * raster->cols + x, &found.coloured);
			double metres = level * scaling.scale + scaling.offset;
			if (isnan(level) && levels_voids)
				metres = input->void_m;
			else if (isnan(level) && raster->geo.has_no_data)
				found.voids++;
			else if (!(fabs(metres) <= TB_MAX_HEIGHT_M))
				return TB_REFUSE(error, "'%.400s' has %s at column %zu, row %zu; %s", input->from_path,
				                 isnan(metres) ? "NaN" : tb_number_real_text(metres).text, x, y,
				                 isnan(metres) ? "--from-void M gives such samples a height"
				                               : "the limit for heights is +-10^9 m");
			row[x] = (float)metres;
			found.lowest_m = TB_MIN(row[x], found.lowest_m);
			found.highest_m = TB_MAX(row[x], found.highest_m);
		}
	}
	*findings = found;
	return found.voids < raster->cols * raster->rows ? TB_OK
	                                                 : TB_REFUSE(error, "'%.400s' has no data", input->from_path);
}

/* Codes are written back over the range that they came in. Metres get their own bounds, in whole metres. */
static void set_bounds(struct tb_imported *imported, struct tb_settings *settings, const struct findings *found,
                       bool coded)
{
	struct tb_range range = {floorf(found->lowest_m), ceilf(found->highest_m)};
	range = (struct tb_range){range.min + 0.0, range.max + 0.0}; /* which turns -0 into 0 */
	if (coded)
		range = settings->input.range;
	else if (range.max == range.min)
		range.max++;
	imported->lowest_m = TB_MIN((float)range.min, found->lowest_m);
	imported->highest_m = TB_MAX((float)range.max, found->highest_m);
	if (!TB_GIVEN(settings, range))
		settings->range = (struct tb_range_choice){.range = range};
	TB_SETTLE(settings, range);
}

static enum tb_status take_raster(struct tb_imported *imported, struct tb_settings *settings,
                                  const struct tb_raster *raster, struct tb_error *error)
{
	struct scaling scaling;
	struct findings found;
	TB_TRY(tb_input_place(imported, settings, raster, error));
	TB_TRY(choose_scaling(&scaling, settings, imported, raster, error));
	TB_TRY(tb_plane_init(&imported->levels[0], raster->cols, raster->rows, error));
	TB_TRY(convert(imported->levels[0], raster, settings, scaling, &found, error));
	set_bounds(imported, settings, &found, scaling.coded);
	if (found.coloured)
		tb_input_note(settings,
		              "note: the heightmap is in colour, and was made grey as 0.299 R + 0.587 G + 0.114 B");
	if (raster->pixel.type == TB_SAMPLE_F32 && !TB_GIVEN(settings, input.range) && found.lowest_m >= 0 &&
	    found.highest_m <= 1)
		tb_input_note(settings,
		              "note: the heightmap's floats were taken as metres; --from-range MIN,MAX scales 0 to 1");
	if (!found.voids)
		return TB_OK;
	tb_input_note(settings, "note: %zu samples had no data and were filled in; --from-void 0 makes them sea",
	              found.voids);
	return tb_plane_fill_voids(imported->levels[0], error);
}

/* One format may hold codes or metres, and the range of another file's codes must not multiply metres. */
static void drop_range_of_codes(struct tb_settings *settings, const struct tb_raster *raster)
{
	const struct tb_range range = settings->input.range;
	if (TB_SOURCE(settings, input.range) != TB_SOURCE_FILE || raster->pixel.type != TB_SAMPLE_F32 ||
	    range.max - range.min <= MOST_UNIT_M)
		return;
	for (size_t i = 0, coloured = 0; i < raster->cols * raster->rows; i++) {
		if (fabs(level_of(raster, TB_ENCODING_GREY, i, &coloured)) > MOST_SHARE) {
			TB_SOURCE(settings, input.range) = TB_SOURCE_DEFAULT;
			tb_input_note(settings,
			              "note: the heightmap holds metres, so the recipe's from-range was left out");
			return;
		}
	}
}

enum tb_status tb_input_take_heightmap(struct tb_imported *imported, struct tb_settings *settings,
                                       struct tb_error *error)
{
	struct tb_infile file;
	struct tb_raster raster = {0};
	TB_TRY(tb_raster_load(&file, settings->input.from_path, error));
	const struct tb_digest digest = tb_digest_bytes(file.bytes, file.size);
	const bool other = tb_input_check_digest(settings, "from", settings->input.from_path, digest);
	enum tb_status status = decode(&raster, settings, &file, error);
	tb_infile_release(&file);
	if (status == TB_OK && other)
		drop_range_of_codes(settings, &raster);
	if (status == TB_OK)
		status = take_raster(imported, settings, &raster, error);
	tb_raster_release(&raster);
	TB_TRY(status);
	TB_TRY(tb_input_record(settings, settings->input.from_path, digest, error));
	return tb_imported_finish(imported, error);
}
