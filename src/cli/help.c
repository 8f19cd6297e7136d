/* help.c - prints --help from the table of options. */
#include "cli/help.h"

#include "cli/arguments.h"
#include "io/text.h"

#include <stdio.h>
#include <string.h>

#define TEXT_COLUMN 28
#define LINE_WIDTH 100

#define NO_GROUP TB_GROUP_COUNT

/* The options under a heading: those that it names, and the rest of a group, so that a new one is never left out. */
struct section {
	const char *heading;
	const char *names; /* patterns for tb_text_matches_any */
	enum tb_group rest_of;
};

static const struct section sections[] = {
	{"Noise", "type fractal fade octaves wavelength persistence lacunarity warp* shape terraces curve", NO_GROUP},
	{"Wrapping and animation", "tileable sphere extent z time duration loop", NO_GROUP},
	{"World", "", TB_GROUP_RECIPE},
	{"Relief and climate", "mountain-* plateau-* ruggedness valley-* river-* temperature moisture latitudes",
         NO_GROUP},
	{"Coast", "granularity coast-* beach-* cliff-* island-*", NO_GROUP},
	{"Starting from a heightmap or a painting", "from* erode* mask* input-*", NO_GROUP},
	{"Colours and light", "palette colors relief shading cloud* haze", NO_GROUP},
	{"Where samples lie", "", TB_GROUP_GRID},
	{"The view", "fov no-trees draw quality antialias shots benchmark", NO_GROUP},
	{"Output", "", TB_GROUP_OUTPUT},
	{"Tile sets", "texture-format tile-size levels around url shard force", NO_GROUP},
	{"Finding places", "find near count", NO_GROUP},
	{"Running", "", TB_GROUP_RUN},
	{"For --terrain fractal alone", "base-* hill-* ridge-* region-*", NO_GROUP},
};

/* What a first use of each command needs, in the order to show it. A command that has none gets one plain list. */
static const char *const first_options[TB_COMMAND_COUNT] = {
	[TB_COMMAND_NOISE] = "output size seed material type wavelength tileable",
	[TB_COMMAND_CONTINENTS] = "output seed land size projection",
	[TB_COMMAND_COAST] = "output seed center size step rect layers find",
	[TB_COMMAND_TILES] = "output seed rect center size step engine layers format find recipe",
	[TB_COMMAND_VIEW] = "seed recipe camera time globe screenshot size",
};

/* Prints words in the text column. The line so far has `column` characters. */
static void print_wrapped(int column, char *text)
{
	for (const char *word; (word = strsep(&text, " ")) != NULL;) {
		if (column >= TEXT_COLUMN && column + 1 + (int)strlen(word) > LINE_WIDTH) {
			putchar('\n');
			column = 0;
		}
		column += printf("%*s%s", column < TEXT_COLUMN ? TEXT_COLUMN - column : 1, "", word);
	}
	putchar('\n');
}

static void print_option(const struct tb_option *option, enum tb_command command)
{
	struct tb_value_text text = {""};
	tb_value_append(&text, "%s", tb_option_help(option, command));
	const char *choice, *before = ":";
	for (size_t i = 0; (choice = tb_option_choice(option, i)) != NULL; i++) {
		if (tb_option_offers(option, i, command)) {
			tb_value_append(&text, "%s %s", before, choice);
			before = ",";
		}
	}
	if (option->preset && option->placeholder)
		tb_value_append(&text, " (default: %s)", option->preset);

	const char letter = tb_option_letter(option);
	int column = letter ? printf("  -%c, ", letter) : printf("  ");
	column += printf("--%s %s", option->name, option->placeholder ? option->placeholder : "");
	print_wrapped(column, text.text);
}

static const struct section *section_of(const struct tb_option *option)
{
	const struct section *otherwise = NULL;
	for (const struct section *section = sections; section < sections + TB_COUNT(sections); section++) {
		if (tb_text_matches_any(option->name, section->names))
			return section;
		if (section->rest_of == option->group)
			otherwise = section;
	}
	return otherwise;
}

static void print_first_options(enum tb_command command)
{
	puts("\nTo begin with:");
	struct tb_value_text names = {""};
	tb_value_append(&names, "%s", first_options[command]);
	for (char *rest = names.text; rest;)
		print_option(tb_option_find_for(strsep(&rest, " "), command), command);
	puts("\nLengths are metres, or end in m or km. In a size, k is 1024 cells. --no-NAME turns a switch off.");
}

static void print_section(const struct section *section, enum tb_command command)
{
	const char *heading = section->heading;
	for (const struct tb_option *option = tb_options; option->name; option++) {
		if (!tb_option_applies(option, command) || section_of(option) != section ||
		    tb_text_matches_any(option->name, first_options[command]))
			continue;
		if (heading)
			printf("\n%s:\n", heading);
		heading = NULL;
		print_option(option, command);
	}
}

static void print_plain_list(enum tb_command command)
{
	puts("\nOptions:");
	for (enum tb_group group = 0; group < TB_GROUP_COUNT; group++)
		for (const struct tb_option *option = tb_options; option->name; option++)
			if (option->group == group && tb_option_applies(option, command))
				print_option(option, command);
}

void tb_help_print(enum tb_command command, const struct tb_usage *usage)
{
	printf("Usage: %s [OPTION]...%s\n%s.\n%s", tb_synopses[command].title, tb_synopses[command].operands,
	       usage->summary, usage->details ? usage->details : "");
	if (first_options[command]) {
		print_first_options(command);
		for (size_t i = 0; i < TB_COUNT(sections); i++)
			print_section(&sections[i], command);
	} else {
		print_plain_list(command);
	}
	printf("\nExamples:\n%s", usage->examples);
}
