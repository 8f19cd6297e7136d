/* command.h - the commands of terrabake. */
#ifndef TB_CLI_COMMAND_H
#define TB_CLI_COMMAND_H

#include "bake/plan.h"

/* The world has been prepared from the settings, but not started. */
typedef enum tb_status tb_run_fn(const struct tb_settings *settings, struct tb_world *world, struct tb_crew *crew,
                                 struct tb_error *error);

struct tb_command_info {
	const char *summary;
	const char *examples;
	tb_run_fn *run;
};

/* By enum tb_command. */
extern const struct tb_command_info tb_commands[];

tb_run_fn tb_run_bake, tb_run_continents, tb_run_find;

/* Carries out a plan in a world that has been started, with a progress bar and a summary. */
enum tb_status tb_bake_and_report(const struct tb_plan *plan, const struct tb_world *world, struct tb_crew *crew,
                                  struct tb_error *error);

void tb_help_print_overview(void);
void tb_help_print_command(enum tb_command command);

#endif
