/* Halo messages. They have no thread of their own, which would need a core: the worker that has
 * packed one sends it, and workers look for arrivals between tasks and while they idle.
 *
 * A message's tag is its number among those from one rank to another. It is taken in as soon as it
 * comes, even before the submitter expects it, so no sender waits for another rank's submitter.
 *
 * Within a machine it goes by runtime/mailbox.h if that has room, and otherwise by MPI. */
#include "base/clock.h"
#include "base/fatal.h"
#include "runtime/internal.h"

#include <limits.h>

enum { BUCKETS = 4096 };

/* In seconds. Polling MPI takes several microseconds. */
static const double poll_interval = 2e-4;

struct tmk_message {
    int peer, tag;
    MPI_Request request;
    tmk_buffer *sent; /* NULL for one that is coming in, which has the rest */
    double *data;
    tmk_task *node;    /* once it is expected */
    tmk_message *next; /* in its bucket */
};

struct tmk_messages {
    tmk_ranks ranks;
    bool far;                 /* the mailbox does not reach every rank */
    int64_t tags;             /* how many MPI has */
    int64_t *sent, *received; /* the submitter's counts, by rank */

    pthread_mutex_t lock;
    tmk_message *inbox[BUCKETS]; /* expected or coming in, but not yet both and complete */
    TMK_LIST(tmk_message *) posted;
    atomic_int unfinished; /* in MPI's hands */

    /* These belong to the one thread that is polling. */
    pthread_mutex_t polling;
    _Atomic double polled;
    TMK_LIST(tmk_message *) moving;
    TMK_LIST(MPI_Request) requests;
    tmk_ints completed;
};

void tmk_messages_create(tmk_runtime *rt) {
    if (rt->ranks.size == 1)
        return;
    tmk_messages *m = TMK_NEW(tmk_messages, 1);
    const int *largest = NULL;
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, (void *)&largest, &(int){0});
    m->tags = *largest + 1L;
    m->ranks = tmk_ranks_copy(&rt->ranks, false);
    m->sent = TMK_NEW(int64_t, rt->ranks.size);
    m->received = TMK_NEW(int64_t, rt->ranks.size);
    pthread_mutex_init(&m->lock, NULL);
    pthread_mutex_init(&m->polling, NULL);
    rt->mailbox = tmk_mailbox_create(&rt->ranks, &rt->placement.local, rt->shared_megabytes);
    m->far = !rt->mailbox || rt->ranks.scattered;
    rt->halos = m;
}

void tmk_messages_destroy(tmk_runtime *rt) {
    tmk_messages *m = rt->halos;
    if (!m)
        return;
    tmk_mailbox_destroy(rt->mailbox);
    tmk_ranks_free(&m->ranks);
    pthread_mutex_destroy(&m->lock);
    pthread_mutex_destroy(&m->polling);
    free(m->sent);
    free(m->received);
    free((void *)m->posted.at);
    free((void *)m->moving.at);
    free((void *)m->requests.at);
    free(m->completed.at);
    free(m);
}

static tmk_event *record(tmk_runtime *rt, tmk_event_kind kind, const tmk_buffer *buffer, int peer,
                         int64_t number) {
    if (!rt->recorder)
        return NULL;
    tmk_event *event = tmk_recorder_add(rt->recorder, kind);
    event->peer = peer;
    event->tag = number;
    event->bytes = (double)(buffer->doubles * sizeof(double));
    return event;
}

static void end_send(tmk_runtime *rt, tmk_message *message) {
    tmk_buffer_drop(rt, message->sent);
    free(message);
    tmk_runtime_count(rt, NULL, -1);
}

void tmk_message_post(tmk_runtime *rt, tmk_message *message) {
    tmk_messages *m = rt->halos;
    if (tmk_mailbox_holds(rt->mailbox, message->sent->at)) {
        tmk_mailbox_send(rt->mailbox, message->sent->at, message->peer, message->tag);
        end_send(rt, message);
        return;
    }
    if (message->sent->nearby)
        tmk_mailbox_count_diverted(rt->mailbox, message->peer, 1);
    m->unfinished++;
    MPI_Isend(message->sent->at, (int)message->sent->doubles, MPI_DOUBLE, message->peer,
              message->tag, m->ranks.comm, &message->request);
    pthread_mutex_lock(&m->lock);
    TMK_PUSH(m->posted, message);
    pthread_mutex_unlock(&m->lock);
}

tmk_buffer *tmk_message_buffer(tmk_runtime *rt, size_t doubles, int to) {
    if (doubles > INT_MAX)
        tmk_fatal("a message is too long for MPI; set a smaller runtime.bundle");
    tmk_buffer *buffer = tmk_buffer_create(rt, doubles);
    buffer->to = to;
    buffer->nearby = tmk_mailbox_reaches(rt->mailbox, to);
    return buffer;
}

void tmk_send(tmk_runtime *rt, tmk_buffer *buffer) {
    tmk_messages *m = rt->halos;
    const int to = buffer->to;
    const int64_t number = m->sent[to]++;
    tmk_message *message = TMK_NEW(tmk_message, 1);
    *message = (tmk_message){.peer = to, .tag = (int)(number % m->tags), .sent = buffer};
    tmk_task *packer = buffer->writer;
    if (rt->recorder)
        tmk_recorder_edge(rt->recorder, packer->event,
                          record(rt, TMK_EVENT_SEND, buffer, to, number));
    rt->buffers--;
    tmk_runtime_count(rt, NULL, 1);
    pthread_mutex_lock(&packer->lock);
    const bool packed = !packer->theirs;
    packer->send = packed ? NULL : message;
    pthread_mutex_unlock(&packer->lock);
    if (packed)
        tmk_message_post(rt, message);
}

/* The link to a message in the inbox, which is put there if need be. The caller has the lock. */
static tmk_message **find(tmk_messages *m, int peer, int tag) {
    tmk_message **link = &m->inbox[((unsigned)peer * 2654435761U + (unsigned)tag) % BUCKETS];
    while (*link && ((*link)->peer != peer || (*link)->tag != tag))
        link = &(*link)->next;
    if (!*link) {
        *link = TMK_NEW(tmk_message, 1);
        **link = (tmk_message){.peer = peer, .tag = tag};
    }
    return link;
}

/* Notes that a message is expected by `node`, or else that its `data` has arrived. Whichever comes
 * second hands it to the tasks that read it. */
static void meet(tmk_messages *m, int peer, int tag, tmk_task *node, double *data) {
    pthread_mutex_lock(&m->lock);
    tmk_message **link = find(m, peer, tag), *message = *link;
    message->node = node ? node : message->node;
    message->data = data ? data : message->data;
    const bool complete = message->node && message->data;
    if (complete)
        *link = message->next;
    pthread_mutex_unlock(&m->lock);
    if (!complete)
        return;
    message->node->uses.at[0].buffer->at = message->data;
    if (message->node->event)
        message->node->event->end = tmk_now();
    tmk_node_signal(message->node);
    free(message);
}

tmk_buffer *tmk_receive(tmk_runtime *rt, size_t doubles, int from) {
    tmk_messages *m = rt->halos;
    const int64_t number = m->received[from]++;
    tmk_buffer *buffer = tmk_buffer_create(rt, doubles);
    tmk_task *node = tmk_node_create(rt, 0);
    node->event = record(rt, TMK_EVENT_RECEIVE, buffer, from, number);
    tmk_task_use(node, buffer, TMK_WRITE);
    buffer->writer = tmk_node_share(node);
    tmk_buffer_seal(buffer);
    meet(m, from, (int)(number % m->tags), node, NULL);
    return buffer;
}

static void watch(tmk_messages *m, tmk_message *message) {
    TMK_PUSH(m->moving, message);
    TMK_PUSH(m->requests, message->request);
    if (m->completed.count < m->moving.count)
        TMK_PUSH(m->completed, 0);
}

/* Starts to receive one message, if any has come. */
static bool take_in(const tmk_runtime *rt, tmk_messages *m) {
    int found = 0, doubles = 0;
    MPI_Message matched;
    MPI_Status status;
    MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, m->ranks.comm, &found, &matched, &status);
    if (!found)
        return false;
    MPI_Get_count(&status, MPI_DOUBLE, &doubles);
    tmk_message *message = TMK_NEW(tmk_message, 1);
    *message = (tmk_message){status.MPI_SOURCE, status.MPI_TAG,
                             .data = tmk_memory_take(rt, (size_t)doubles)};
    m->unfinished++;
    if (tmk_mailbox_reaches(rt->mailbox, message->peer))
        tmk_mailbox_count_diverted(rt->mailbox, rt->ranks.rank, -1);
    MPI_Imrecv(message->data, doubles, MPI_DOUBLE, &matched, &message->request);
    watch(m, message);
    return true;
}

static void complete(tmk_runtime *rt, tmk_messages *m, tmk_message *message) {
    m->unfinished--;
    if (message->sent) {
        end_send(rt, message);
        return;
    }
    meet(m, message->peer, message->tag, NULL, message->data);
    free(message);
}

static bool complete_some(tmk_runtime *rt, tmk_messages *m) {
    int count = 0, kept = 0;
    /* GCC would take MPICH's constant for an array that is too short. */
    MPI_Status *volatile ignored = MPI_STATUSES_IGNORE;
    if (m->moving.count > 0)
        MPI_Testsome(m->moving.count, m->requests.at, &count, m->completed.at, ignored);
    if (count == 0)
        return false;
    for (int i = 0; i < m->moving.count; i++) {
        if (m->requests.at[i] == MPI_REQUEST_NULL) {
            complete(rt, m, m->moving.at[i]);
        } else {
            m->requests.at[kept] = m->requests.at[i];
            m->moving.at[kept++] = m->moving.at[i];
        }
    }
    m->moving.count = m->requests.count = kept;
    return true;
}

static bool poll_mpi(tmk_runtime *rt, tmk_messages *m) {
    const bool needed = m->far || m->unfinished > 0 ||
                        tmk_mailbox_count_diverted(rt->mailbox, rt->ranks.rank, 0) > 0;
    if (!needed || pthread_mutex_trylock(&m->polling) != 0)
        return false;
    pthread_mutex_lock(&m->lock);
    for (int i = 0; i < m->posted.count; i++)
        watch(m, m->posted.at[i]);
    m->posted.count = 0;
    pthread_mutex_unlock(&m->lock);
    /* A probe that fails may have fetched what the next one finds. */
    bool found = take_in(rt, m);
    while (take_in(rt, m))
        found = true;
    found = complete_some(rt, m) || found;
    m->polled = tmk_now();
    pthread_mutex_unlock(&m->polling);
    return found;
}

static void arrive(void *messages, int from, int tag, double *data) {
    meet(messages, from, tag, NULL, data);
}

static bool poll_mailbox(const tmk_runtime *rt, tmk_messages *m) {
    return rt->mailbox && tmk_mailbox_collect(rt->mailbox, m, arrive);
}

bool tmk_messages_poll(tmk_runtime *rt) {
    tmk_messages *m = rt->halos;
    if (!m)
        return false;
    const bool found = poll_mailbox(rt, m);
    return poll_mpi(rt, m) || found;
}

void tmk_messages_glance(tmk_runtime *rt) {
    tmk_messages *m = rt->halos;
    if (!m)
        return;
    poll_mailbox(rt, m);
    if (tmk_now() - m->polled > poll_interval)
        poll_mpi(rt, m);
}
