/* help.c - prints --help from the table of options. */
#include "cli/help.h"

#include "cli/arguments.h"

#include <stdio.h>
#include <string.h>

#define TEXT_COLUMN 28
#define LINE_WIDTH 100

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

void tb_help_print(enum tb_command command, const struct tb_usage *usage)
{
	static const char *const headings[TB_GROUP_COUNT] = {"Recipe", "Where samples lie, in metres", "Output",
	                                                     "Running"};
	printf("Usage: %s [OPTION]...%s\n%s.\n%s", tb_synopses[command].title, tb_synopses[command].operands,
	       usage->summary, usage->details ? usage->details : "");
	/* A command without a recipe has too few options to sort. */
	const bool sorted = tb_option_applies(tb_option_find("recipe"), command);
	const char *heading = "Options";
	for (enum tb_group group = 0; group < TB_GROUP_COUNT; group++) {
		if (sorted)
			heading = headings[group];
		for (const struct tb_option *option = tb_options; option->name; option++) {
			if (option->group != group || !tb_option_applies(option, command))
				continue;
			if (heading)
				printf("\n%s:\n", heading);
			heading = NULL;
			print_option(option, command);
		}
	}
	printf("\nExamples:\n%s", usage->examples);
}
