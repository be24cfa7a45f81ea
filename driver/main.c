#include "base/clock.h"
#include "driver/session.h"

#include <locale.h>
#include <unistd.h>

static void act(tmk_session *s) {
    if (s->command.action > TMK_DO_CHECK) {
        if (s->ranks.rank == 0)
            tmk_command_explain(s->command.action, s->program->name);
        return;
    }
    if (s->ranks.copy_sign)
        tmk_console_serial_copy(s);
    if (!tmk_session_load(s))
        return;
    if (s->command.action == TMK_DO_CHECK)
        tmk_console_check(s);
    else
        tmk_session_run(s);
}

int tmk_main(int argc, char **argv, const tmk_program *program) {
    setlocale(LC_ALL, "C"); /* cases and outputs have decimal points, whatever the program chose */
    tmk_session s = {.program = program, .started = tmk_now(), .lock = -1};
    tmk_h5_start();
    if (tmk_ranks_start(&s.ranks, &s.error) && tmk_command_read(argc, argv, &s.command, &s.error))
        act(&s);
    if (!tmk_ranks_agree(&s.ranks, &s.error))
        tmk_console_error(&s);
    tmk_case_destroy(s.c);
    tmk_checkpoint_destroy(&s.checkpoint);
    free(s.restart_file);
    free(s.case_path);
    if (s.lock >= 0)
        close(s.lock);
    tmk_command_destroy(&s.command);
    tmk_ranks_stop(&s.ranks);
    return (int)s.error.status;
}
