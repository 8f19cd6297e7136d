/* arguments.c - reads the command line, with getopt_long. */
#include "cli/arguments.h"

#include "bake/input.h"
#include "bake/recipe_file.h"
#include "bake/resolve.h"
#include "bake/spare.h"
#include "base/integer.h"
#include "base/text.h"

#include <getopt.h>
#include <string.h>

/* '-' keeps other words in their place, and ':' tells a missing value from an unknown option. */
#define SHORT_OPTIONS "-:o:qh"
#define OTHER_WORD 1

static const struct tb_alias letters[] = {{"o", "output"}, {"q", "quiet"}, {"h", "help"}};

char tb_option_letter(const struct tb_option *option)
{
	for (size_t i = 0; i < TB_COUNT(letters); i++)
		if (strcmp(letters[i].name, option->name) == 0)
			return letters[i].alias[0];
	return 0;
}

static struct option *add_long_option(struct option *next, const char *name, enum tb_command command)
{
	const struct tb_option *const option = tb_option_find_for(name, command);
	if (!tb_option_applies(option, command))
		return next;
	*next = (struct option){name, option->placeholder ? required_argument : no_argument, NULL, 0};
	return next + 1;
}

static void list_long_options(struct option *next, enum tb_command command)
{
	for (const struct tb_option *option = tb_options; option->name; option++)
		next = add_long_option(next, option->name, command);
	for (const struct tb_alias *alias = tb_option_aliases; alias->alias; alias++)
		next = add_long_option(next, alias->alias, command);
	*next = (struct option){0};
}

static const char *short_title(enum tb_command command)
{
	return command == TB_COMMAND_VIEW ? tb_synopses[command].title : tb_command_names[command];
}

static enum tb_status refuse_unknown(const char *word, enum tb_command command, struct tb_error *error)
{
	const char *const start = word + strspn(word, "-");
	char name[64];
	snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
	const struct tb_option *const known = tb_option_find_for(name, command);
	if (known && !tb_option_applies(known, command))
		return TB_REFUSE(error, "--%s is not an option of '%s'; see '%s --help'", name, short_title(command),
		                 tb_synopses[command].title);
	struct tb_guess guess = {.typed = name};
	for (const struct tb_option *option = tb_options; option->name; option++)
		if (tb_option_applies(option, command))
			tb_guess_offer(&guess, option->name);
	tb_error_set(error, "unknown option '%.80s'", word);
	tb_guess_explain(&guess, "--", error);
	if (!guess.nearest)
		tb_error_append(error, "; see '%s --help'", tb_synopses[command].title);
	return TB_REFUSED;
}

/*
 * The option that a word spells in full. getopt_long also takes abbreviations, which a later option could make
 * ambiguous, and would read -octaves as -o ctaves.
 */
static const struct tb_option *spelled_by(const char *word, int letter, enum tb_command command)
{
	char name[64];
	const bool is_long = word[1] == '-';
	const char *const start = word + 1 + is_long;
	snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
	const struct tb_option *named = tb_option_find_for(name, command);
	if (is_long || named)
		return is_long && named && tb_option_applies(named, command) ? named : NULL;
	for (size_t i = 0; i < TB_COUNT(letters); i++)
		if (letters[i].alias[0] == letter)
			named = tb_option_find(letters[i].name);
	return named && tb_option_applies(named, command) ? named : NULL;
}

static enum tb_status take_operand(struct tb_settings *settings, const char *word, struct tb_error *error)
{
	const struct tb_synopsis *const synopsis = &tb_synopses[settings->command];
	if (synopsis->most_operands == 0)
		return TB_REFUSE(error, "unexpected '%.80s'; options start with --, and the output follows -o", word);
	if (settings->operand_count == synopsis->most_operands)
		return TB_REFUSE(error, "unexpected '%.80s'; the usage is %s [OPTION]...%s", word, synopsis->title,
		                 synopsis->operands);
	settings->operands[settings->operand_count++] = word;
	return TB_OK;
}

/* `found` is what getopt_long made of `word`. */
static enum tb_status take_option(struct tb_settings *settings, const char *word, int found, struct tb_error *error)
{
	if (found == OTHER_WORD)
		return take_operand(settings, word, error);
	const struct tb_option *const option = spelled_by(word, found == ':' ? optopt : found, settings->command);
	if (!option)
		return refuse_unknown(word, settings->command, error);
	if (found == '?')
		return TB_REFUSE(error, "--%s takes no value", option->name);
	/* In `--seed $UNSET --quiet`, the second option is no seed. */
	if (found == ':' || (option->placeholder && !strchr(word, '=') && strncmp(optarg, "--", 2) == 0))
		return TB_REFUSE(error, "%s needs a value: %s", word, option->placeholder);
	if (option->offset == offsetof(struct tb_settings, output)) {
		const size_t most = settings->command == TB_COMMAND_CONTINENTS ? TB_MAX_OUTPUTS : 1;
		if (settings->output_count == most)
			return TB_REFUSE(error, "-o (--output) was given too often; the limit for '%s' is %zu",
			                 short_title(settings->command), most);
		settings->outputs[settings->output_count++] = optarg;
	}
	return tb_option_set(settings, option, option->placeholder ? optarg : "true", TB_SOURCE_COMMAND_LINE, error);
}

/* A typed --from is set aside meanwhile, to learn which file the recipe was written for. */
static enum tb_status load_recipe(struct tb_settings *settings, struct tb_error *error)
{
	TB_TRY(tb_spare_input(settings, settings->recipe_path, error));
	if (!TB_TYPED(settings, input.from_path))
		return tb_recipe_load(settings, settings->recipe_path, error);
	char typed[PATH_MAX];
	memcpy(typed, settings->input.from_path, sizeof typed);
	TB_SOURCE(settings, input.from_path) = TB_SOURCE_DEFAULT;
	TB_TRY(tb_recipe_load(settings, settings->recipe_path, error));
	return tb_input_replace_heightmap(settings, typed, error);
}

enum tb_status tb_arguments_read(struct tb_settings *settings, enum tb_command command, int argc, char **argv,
                                 struct tb_error *error)
{
	struct option long_options[2 * TB_MAX_OPTIONS];
	list_long_options(long_options, command);
	tb_settings_init(settings, command);
	optind = 0;
	for (int at = 1, found; (found = getopt_long(argc, argv, SHORT_OPTIONS, long_options, NULL)) != -1;
	     at = optind) {
		TB_TRY(take_option(settings, argv[at], found, error));
		if (settings->help)
			return TB_OK;
	}
	while (optind < argc)
		TB_TRY(take_option(settings, argv[optind++], OTHER_WORD, error));
	if (TB_GIVEN(settings, recipe_path))
		TB_TRY(load_recipe(settings, error));
	return tb_settings_resolve(settings, error);
}

enum tb_status tb_arguments_hire_crew(struct tb_crew *crew, const struct tb_settings *settings, struct tb_error *error)
{
	const enum tb_isa isa = TB_GIVEN(settings, isa) ? settings->isa : tb_isa_best();
	if (!tb_isa_supported(isa))
		return TB_REFUSE(error, "--isa %s: this CPU goes up to %s", tb_isa_names[isa],
		                 tb_isa_names[tb_isa_best()]);
	return tb_crew_init(crew, TB_GIVEN(settings, threads) ? (size_t)settings->threads : tb_usable_cores(), isa,
	                    error);
}
