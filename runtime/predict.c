/* The scaling report: the record, replayed on more and more workers. */
#include "runtime/simulate.h"

#include <limits.h>

enum { MOST_WORKERS = 1024 };

void tmk_record_write_prediction(const tmk_record *record, FILE *file) {
    double work = 0, submission = 0, bytes = 0;
    int tasks = 0, messages = 0, workers = 0;
    for (int r = 0; r < record->ranks; r++)
        workers += record->workers[r];
    for (int i = 0; i < record->event_count; i++) {
        const tmk_event *e = &record->events[i];
        submission += e->cost;
        tasks += e->kind == TMK_EVENT_TASK;
        messages += e->kind == TMK_EVENT_SEND;
        if (e->kind == TMK_EVENT_TASK)
            work += e->end - e->start;
        if (e->kind == TMK_EVENT_SEND)
            bytes += e->bytes;
    }
    tmk_machine machine = {
        .workers = INT_MAX, .free_submitter = true, .latency = 5e-6, .bandwidth = 10e9};
    const double critical = tmk_simulate(record, &machine);
    machine.free_submitter = false;

    fprintf(file, "Measured on %d worker(s) in %d rank(s)\n", workers, record->ranks);
    fprintf(file, "  elapsed        %10.4f s\n  work           %10.4f s in %d tasks\n",
            record->seconds, work, tasks);
    fprintf(file, "  critical path  %10.4f s, so %.1f tasks can run at once on average\n", critical,
            work / critical);
    fprintf(file, "  submission     %10.4f s, %.2f%% of the work\n", submission,
            100 * submission / work);
    fprintf(file, "  messages       %10d, %.1f MB\n\n", messages, 1e-6 * bytes);
    fprintf(file,
            "PREDICTION by simulation, not a measurement\n"
            "The same tasks on the same ranks, with more workers in each. A message takes\n"
            "%.0f microseconds and travels at %.0f GB/s. Memory bandwidth is not modelled.\n\n",
            1e6 * machine.latency, 1e-9 * machine.bandwidth);
    fprintf(file, "%8s %21s %21s\n%8s %10s %10s %10s %10s\n", "", "task graph", "with barriers",
            "workers", "seconds", "efficiency", "seconds", "efficiency");
    for (machine.workers = 1;
         machine.workers == 1 || machine.workers * record->ranks <= MOST_WORKERS;
         machine.workers *= 2) {
        fprintf(file, "%8d", machine.workers * record->ranks);
        for (int barriers = 0; barriers < 2; barriers++) {
            machine.barriers = barriers;
            const double seconds = tmk_simulate(record, &machine);
            fprintf(file, " %10.4f %9.1f%%", seconds,
                    100 * work / (seconds * machine.workers * record->ranks));
        }
        fputc('\n', file);
    }
}
