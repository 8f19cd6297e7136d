/* command.h - the commands of terrabake. */
#ifndef TB_CLI_COMMAND_H
#define TB_CLI_COMMAND_H

#include "bake/settings.h"

struct tb_command_info {
	const char *summary;
	const char *examples;
	enum tb_status (*run)(const struct tb_settings *settings, struct tb_crew *crew, struct tb_error *error);
};

/* By enum tb_command. */
extern const struct tb_command_info tb_commands[];

/* Bakes an image or a tile set, and reports on it. */
enum tb_status tb_run_bake(const struct tb_settings *settings, struct tb_crew *crew, struct tb_error *error);

void tb_help_print_overview(void);
void tb_help_print_command(enum tb_command command);

#endif
