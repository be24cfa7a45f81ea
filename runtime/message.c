/* Halo messages, as detached StarPU-MPI transfers of buffers that are written once. Nothing is
 * registered with StarPU-MPI, so its cache, which would keep stale copies, is never used. */
#include "base/clock.h"
#include "runtime/internal.h"

#include <starpu_mpi.h>
#include <string.h>

void tmk_messages_start(tmk_runtime *rt) {
    if (rt->ranks.size == 1)
        return;
    /* StarPU-MPI would otherwise hold back all but ten sends. */
    setenv("STARPU_MPI_NDETACHED_SEND", "1000", 0);
    rt->halos = tmk_ranks_copy(&rt->ranks, false);
    rt->gate = (struct starpu_codelet){
        .name = "expect", .where = STARPU_NOWHERE, .nbuffers = 2, .modes = {STARPU_R, STARPU_W}};
    rt->sent = TMK_NEW(int64_t, rt->ranks.size);
    rt->received = TMK_NEW(int64_t, rt->ranks.size);
    const int status = starpu_mpi_init_comm(NULL, NULL, 0, rt->halos.comm);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_mpi_init_comm");
}

void tmk_messages_wait(tmk_runtime *rt) {
    starpu_mpi_wait_for_all(rt->halos.comm);
}

void tmk_messages_stop(tmk_runtime *rt) {
    if (rt->ranks.size == 1)
        return;
    starpu_mpi_shutdown();
    tmk_ranks_free(&rt->halos);
    free(rt->sent);
    free(rt->received);
}

void tmk_messages_new_epoch(tmk_runtime *rt) {
    if (rt->ranks.size == 1)
        return;
    rt->epoch++;
    memset(rt->sent, 0, (size_t)rt->ranks.size * sizeof *rt->sent);
    memset(rt->received, 0, (size_t)rt->ranks.size * sizeof *rt->received);
}

/* StarPU-MPI keeps an entry for every tag that it has seen, so epochs take turns with a few sets.
 */
static int64_t tag_of(const tmk_runtime *rt, int64_t number) {
    return number * TMK_LIVE_EPOCHS + rt->epoch % TMK_LIVE_EPOCHS;
}

static tmk_event *record_message(tmk_runtime *rt, tmk_event_kind kind, tmk_buffer *buffer, int peer,
                                 int64_t number) {
    if (!rt->recorder)
        return NULL;
    tmk_event *event = tmk_recorder_add(rt->recorder, kind);
    event->peer = peer;
    event->tag = rt->epoch << 32 | number;
    event->bytes = (double)(buffer->doubles * sizeof(double));
    tmk_recorder_access(rt->recorder, event, &buffer->accesses, kind == TMK_EVENT_RECEIVE);
    return event;
}

static void arrived(void *argument) {
    tmk_event *event = argument;
    event->end = tmk_now();
}

/* Before 1.3.11, StarPU leaks memory if this is asked for while the transfer holds the handle. */
static void unregister(void *handle) {
    starpu_data_unregister_submit(handle);
}

void tmk_send(tmk_runtime *rt, tmk_buffer *buffer, int to) {
    const int64_t number = rt->sent[to]++;
    record_message(rt, TMK_EVENT_SEND, buffer, to, number);
    const int status = starpu_mpi_isend_detached(buffer->handle, to, tag_of(rt, number),
                                                 rt->halos.comm, unregister, buffer->handle);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_mpi_isend_detached");
    tmk_buffer_forget(rt, buffer);
}

void tmk_receive(tmk_runtime *rt, tmk_buffer *buffer, int from, tmk_buffer *after) {
    if (after) {
        struct starpu_task *gate = starpu_task_create();
        gate->cl = &rt->gate;
        gate->handles[0] = after->handle;
        gate->handles[1] = buffer->handle;
        const int opened = starpu_task_submit(gate);
        STARPU_CHECK_RETURN_VALUE(opened, "starpu_task_submit");
    }

    const int64_t number = rt->received[from]++;
    tmk_event *event = record_message(rt, TMK_EVENT_RECEIVE, buffer, from, number);
    const int status = starpu_mpi_irecv_detached(buffer->handle, from, tag_of(rt, number),
                                                 rt->halos.comm, event ? arrived : NULL, event);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_mpi_irecv_detached");
}
