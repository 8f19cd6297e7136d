/*
 * obj.c - writes Wavefront OBJ and its material library. +X is east, +Y up and +Z south, as in glTF.
 *
 * The format has no nodes, so vertices are in the world's own metres, which text holds exactly.
 */
#include "base/version.h"
#include "format/model.h"
#include "io/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define PLACE_DECIMALS 6 /* micrometres */
#define TEXTURE_DECIMALS 7
#define NORMAL_DECIMALS 4
#define MOST_DECIMALS 12

static const double powers_of_ten[MOST_DECIMALS + 1] = {1,   1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                                        1e7, 1e8, 1e9, 1e10, 1e11, 1e12};

/* A file has millions of numbers, for which printf is too slow. */
struct line {
	char text[160];
	size_t length;
};

static void put_text(struct line *line, const char *text)
{
	memcpy(line->text + line->length, text, strlen(text));
	line->length += strlen(text);
}

/* `count` is in units of the last decimal. Trailing zeros are left out. */
static void put_decimal(struct line *line, const char *before, int64_t count, int decimals)
{
	uint64_t rest = count < 0 ? 0 - (uint64_t)count : (uint64_t)count;
	for (; decimals > 0 && rest % 10 == 0; decimals--)
		rest /= 10;
	char digits[32], *first = digits + sizeof digits;
	*--first = '\0';
	for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
		if (place == decimals && place > 0)
			*--first = '.';
		*--first = (char)('0' + rest % 10);
	}
	if (count < 0)
		*--first = '-';
	put_text(line, before);
	put_text(line, first);
}

static void put_rounded(struct line *line, double value, int decimals)
{
	put_decimal(line, " ", (int64_t)floor(value * powers_of_ten[decimals] + 0.5), decimals);
}

/* With enough decimals to give the same float back, and to be within a micrometre of it. */
static void put_height(struct line *line, float height_m)
{
	for (int decimals = PLACE_DECIMALS; decimals <= MOST_DECIMALS; decimals++) {
		const double count = floor(height_m * powers_of_ten[decimals] + 0.5);
		if (fabs(count) < 0x1p53 && (float)(count / powers_of_ten[decimals]) == height_m) {
			put_decimal(line, " ", (int64_t)count, decimals);
			return;
		}
	}
	put_text(line, " ");
	put_text(line, tb_number_real_text(height_m).text);
}

static void end_line(struct line *line, struct tb_outfile *file)
{
	put_text(line, "\n");
	tb_outfile_write(file, line->text, line->length);
	line->length = 0;
}

static void write_positions(const struct tb_model *model, const struct tb_mesh *mesh, struct tb_outfile *file)
{
	const struct tb_grid *const grid = model->grid;
	struct line line = {.length = 0};
	for (const struct tb_vertex *vertex = mesh->vertices; vertex < mesh->vertices + mesh->vertex_count; vertex++) {
		put_decimal(&line, "v ", grid->corner.x_um + tb_grid_sample_um(grid, model->box.col + vertex->col),
		            PLACE_DECIMALS);
		put_height(&line, vertex->height);
		put_decimal(&line, " ", grid->corner.y_um + tb_grid_sample_um(grid, model->box.row + vertex->row),
		            PLACE_DECIMALS);
		end_line(&line, file);
	}
}

/* In this format a texture starts at its bottom. */
static void write_texture_points(const struct tb_texel_map *texture, const struct tb_mesh *mesh,
                                 struct tb_outfile *file)
{
	struct line line = {.length = 0};
	for (const struct tb_vertex *vertex = mesh->vertices; vertex < mesh->vertices + mesh->vertex_count; vertex++) {
		put_text(&line, "vt");
		put_rounded(&line, tb_texture_coordinate(texture, vertex->col, texture->cols), TEXTURE_DECIMALS);
		put_rounded(&line, 1 - tb_texture_coordinate(texture, vertex->row, texture->rows), TEXTURE_DECIMALS);
		end_line(&line, file);
	}
}

static void write_normals(const struct tb_direction *normals, size_t count, struct tb_outfile *file)
{
	struct line line = {.length = 0};
	for (size_t i = 0; i < count; i++) {
		put_text(&line, "vn");
		put_rounded(&line, normals[i].east, NORMAL_DECIMALS);
		put_rounded(&line, normals[i].up, NORMAL_DECIMALS);
		put_rounded(&line, normals[i].south, NORMAL_DECIMALS);
		end_line(&line, file);
	}
}

/* Numbers count from 1 through the whole file, and the water's follow the ground's. It has only one normal. */
static void write_faces(const struct tb_model *model, const struct tb_mesh *mesh, struct tb_outfile *file)
{
	const bool water = mesh == &model->water;
	const int64_t first = 1 + (water ? (int64_t)model->ground.vertex_count : 0);
	struct line line = {.length = 0};
	for (size_t i = 0; i < mesh->triangle_count; i++) {
		put_text(&line, "f");
		for (size_t corner = 0; corner < 3; corner++) {
			const int64_t number = first + mesh->triangles[i][corner];
			put_decimal(&line, " ", number, 0);
			put_decimal(&line, "/", number, 0);
			put_decimal(&line, "/", water ? first : number, 0);
		}
		end_line(&line, file);
	}
}

/* Some readers end a name at a space. */
static struct tb_model_name word_for(const char *what, struct tb_point corner, int lod)
{
	struct tb_model_name name = tb_model_name(what, corner, lod);
	name.text[strlen(what)] = '_';
	return name;
}

static void write_object(const struct tb_model *model, const struct tb_mesh *mesh, const char *what,
                         struct tb_outfile *file)
{
	tb_outfile_printf(file, "o %s\n", word_for(what, model->placement.corner, model->lod).text);
	if (*model->material_name)
		tb_outfile_printf(file, "usemtl %s\n", word_for(what, model->placement.corner, -1).text);
	write_positions(model, mesh, file);
	write_texture_points(&model->texture, mesh, file);
	if (mesh == &model->water)
		write_normals(&(struct tb_direction){0, 1, 0}, 1, file);
	else
		write_normals(model->normals, mesh->vertex_count, file);
	write_faces(model, mesh, file);
}

static enum tb_status obj_write(struct tb_model *model, struct tb_outfile *file, struct tb_error *error)
{
	(void)error;
	tb_outfile_printf(file, "# " TB_GENERATOR TB_MESH_SIZE_FORM "\n", model->ground.cols, model->ground.rows);
	if (*model->material_name)
		tb_outfile_printf(file, "mtllib %s\n", model->material_name);
	write_object(model, &model->ground, TB_GROUND_NAME, file);
	if (model->water.triangle_count)
		write_object(model, &model->water, TB_WATER_NAME, file);
	return TB_OK;
}

/*
 * Water is glossy, and wears the ground's texture, so that it hardly shows where it lies beyond its banks.
 * The text is digested, so it does not name the release.
 */
char *tb_mtl_describe(struct tb_point corner, const char *texture_name)
{
	char *text;
	const int size = asprintf(&text,
	                          "# " TB_GENERATOR_NAME "materials\n"
	                          "newmtl %s\nKd 1 1 1\nKs 0 0 0\nNs 0\nillum 1\nmap_Kd %s\n\n"
	                          "newmtl %s\nKd 1 1 1\nKs 0.5 0.5 0.5\nNs 800\nd 0.8\nillum 2\nmap_Kd %s\n",
	                          word_for(TB_GROUND_NAME, corner, -1).text, texture_name,
	                          word_for(TB_WATER_NAME, corner, -1).text, texture_name);
	return size < 0 ? NULL : text;
}

const struct tb_format tb_format_obj = {
	.name = "obj",
	.extensions = {"obj"},
	.measure_type = TB_SAMPLE_F32,
	.is_mesh = true,
	.max_side = TB_MAX_IMAGE_SIDE,
	.max_samples = TB_MAX_MESH_SAMPLES,
	.write_model = obj_write,
};

/* Its samples are the bytes of its text. */
const struct tb_format tb_format_mtl = {
	.name = "mtl", .extensions = {"mtl"}, .holds_textures = true, .max_side = TB_MAX_IMAGE_SIDE};
