/* manifest_read.c - reads a manifest, trusting nothing in it. */
#include "bake/manifest.h"
#include "bake/option.h"
#include "base/infile.h"
#include "base/number.h"
#include "base/path.h"

#include <string.h>

static enum tb_status check_version(const json_t *manifest, const char *path, struct tb_error *error)
{
	const char *const format = json_string_value(json_object_get(manifest, "format"));
	const json_int_t version = json_integer_value(json_object_get(manifest, "version"));
	if (!format || strcmp(format, TB_MANIFEST_FORMAT) != 0 || version < 1 ||
	    !json_is_object(json_object_get(manifest, "recipe")))
		return TB_REFUSE(error, "'%.400s' is not a terrabake manifest", path);
	if (version > TB_MANIFEST_VERSION)
		return TB_REFUSE(error,
		                 "'%.400s' is a manifest of version %lld, and this terrabake reads up to version %d",
		                 path, (long long)version, TB_MANIFEST_VERSION);
	return TB_OK;
}

static enum tb_status parse(json_t **manifest, const char *text, const char *path, struct tb_error *error)
{
	json_error_t trouble;
	*manifest = json_loads(text, JSON_REJECT_DUPLICATES, &trouble);
	if (!*manifest)
		return TB_REFUSE(error, "%.400s: line %d: %s", path, trouble.line, trouble.text);
	const enum tb_status status = check_version(*manifest, path, error);
	if (status != TB_OK) {
		json_decref(*manifest);
		*manifest = NULL;
	}
	return status;
}

enum tb_status tb_manifest_load(json_t **manifest, const char *path, struct tb_error *error)
{
	struct tb_infile file;
	TB_TRY(tb_infile_read(&file, path, TB_MAX_MANIFEST_BYTES, error));
	enum tb_status status = tb_infile_decode_text(&file, path, error);
	if (status == TB_OK)
		status = parse(manifest, file.bytes, path, error);
	tb_infile_release(&file);
	return status;
}

/* Values are written as strings, but someone who edits one may well type a number. */
static enum tb_status read_value(struct tb_settings *settings, const char *key, const json_t *value,
                                 struct tb_error *error)
{
	struct tb_number_text number = tb_number_real_text(json_number_value(value));
	if (json_is_integer(value))
		snprintf(number.text, sizeof number.text, "%lld", (long long)json_integer_value(value));
	else if (json_is_boolean(value))
		snprintf(number.text, sizeof number.text, "%s", json_is_true(value) ? "true" : "false");
	else if (!json_is_string(value) && !json_is_real(value))
		return TB_REFUSE(error, "the value of '%.80s' must be a string", key);
	const struct tb_option *option;
	return tb_option_set_key(settings, key, json_is_string(value) ? json_string_value(value) : number.text, &option,
	                         error);
}

static enum tb_status read_section(struct tb_settings *settings, json_t *section, struct tb_error *error)
{
	for (void *at = json_object_iter(section); at; at = json_object_iter_next(section, at))
		TB_TRY(read_value(settings, json_object_iter_key(at), json_object_iter_value(at), error));
	return TB_OK;
}

enum tb_status tb_manifest_read_settings(struct tb_settings *settings, const char *text, const char *path,
                                         struct tb_error *error)
{
	json_t *manifest;
	TB_TRY(parse(&manifest, text, path, error));
	enum tb_status status = read_section(settings, json_object_get(manifest, "recipe"), error);
	if (status == TB_OK)
		status = read_section(settings, json_object_get(manifest, "options"), error);
	if (status != TB_OK)
		tb_error_prepend(error, "%.400s: ", path);
	json_decref(manifest);
	return status;
}

const char *tb_manifest_file(const json_t *entry, struct tb_tile *tile)
{
	const char *const path = json_string_value(json_object_get(entry, "path"));
	const char *const extension = path ? tb_path_extension(path) : NULL;
	const json_int_t level = json_integer_value(json_object_get(entry, "level"));
	if (!extension || !tb_format_by_extension(extension) || level < 0 || level > TB_MAX_LEVELS)
		return NULL;
	*tile = (struct tb_tile){(int)level, json_integer_value(json_object_get(entry, "x")),
	                         json_integer_value(json_object_get(entry, "y"))};
	for (const struct tb_layer *layer = tb_layers; layer->name; layer++)
		if (strcmp(tb_file_name(*tile, layer->name, extension).text, path) == 0)
			return path;
	return NULL;
}
