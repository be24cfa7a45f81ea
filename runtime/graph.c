/* From the buffers that tasks declare to StarPU's dependencies between them.
 *
 * StarPU can infer these from data handles, but that takes its submitter over four times as long
 * for a ghost fill's twenty inputs, and each handle costs tasks of its own to unregister. Here a
 * task waits once for each predecessor, and not at all for one that has ended. */
#include "base/fatal.h"
#include "runtime/internal.h"

#include <string.h>

tmk_task *tmk_node_create(tmk_runtime *rt, size_t argument_size) {
    tmk_task *node = tmk_alloc(1, sizeof *node + argument_size);
    node->runtime = rt;
    atomic_init(&node->references, 1);
    pthread_mutex_init(&node->lock, NULL);
    node->theirs = starpu_task_create();
    node->uses.at = node->few;
    node->uses.capacity = TMK_COUNT(node->few);
    return node;
}

tmk_task *tmk_node_share(tmk_task *node) {
    atomic_fetch_add_explicit(&node->references, 1, memory_order_relaxed);
    return node;
}

static void release(tmk_task *node) {
    if (!node || atomic_fetch_sub(&node->references, 1) > 1)
        return;
    pthread_mutex_destroy(&node->lock);
    free(node);
}

static void free_uses(tmk_task *node) {
    if (node->uses.at != node->few)
        free(node->uses.at);
}

tmk_buffer *tmk_buffer_create(tmk_runtime *rt, size_t doubles) {
    tmk_buffer *buffer = TMK_NEW(tmk_buffer, 1);
    atomic_init(&buffer->references, 1);
    buffer->doubles = TMK_MAX(doubles, 1);
    rt->buffers++;
    rt->peak_buffers = TMK_MAX(rt->peak_buffers, rt->buffers);
    return buffer;
}

static void forget_users(tmk_buffer *buffer) {
    release(buffer->writer);
    for (int i = 0; i < buffer->readers.count; i++)
        release(buffer->readers.at[i]);
    buffer->readers.count = 0;
}

void tmk_buffer_drop(const tmk_runtime *rt, tmk_buffer *buffer) {
    if (atomic_fetch_sub(&buffer->references, 1) > 1)
        return;
    if (!tmk_mailbox_holds(rt->mailbox, buffer->at))
        tmk_memory_return(rt, buffer->at, buffer->doubles);
    else if (!buffer->nearby)
        tmk_mailbox_give_back(rt->mailbox, buffer->at);
    forget_users(buffer);
    free((void *)buffer->readers.at);
    free(buffer);
}

void tmk_buffer_release(tmk_runtime *rt, tmk_buffer *buffer) {
    if (!buffer)
        return;
    rt->buffers--;
    tmk_buffer_drop(rt, buffer);
}

void tmk_buffer_seal(tmk_buffer *buffer) {
    buffer->sealed = true;
}

void tmk_task_use(tmk_task *task, tmk_buffer *buffer, tmk_access access) {
    if (buffer->sealed && access >= TMK_WRITE)
        tmk_fatal("the task %s writes a sealed buffer", task->spec.codelet->name);
    atomic_fetch_add_explicit(&buffer->references, 1, memory_order_relaxed);
    if (task->uses.count == task->uses.capacity) {
        tmk_use *more = tmk_resize(NULL, 4 * (size_t)task->uses.count, sizeof(tmk_use));
        memcpy(more, task->uses.at, (size_t)task->uses.count * sizeof(tmk_use));
        free_uses(task);
        task->uses.at = more;
        task->uses.capacity *= 4;
    }
    task->uses.at[task->uses.count++] = (tmk_use){buffer, access};
}

/* An unfinished predecessor stays locked, so that StarPU cannot free it yet. */
static void follow(const tmk_task *node, tmk_task *earlier) {
    tmk_runtime *rt = node->runtime;
    if (!earlier || earlier->last_successor == rt->submitted)
        return;
    earlier->last_successor = rt->submitted;
    if (node->event)
        tmk_recorder_edge(rt->recorder, earlier->event, node->event);
    pthread_mutex_lock(&earlier->lock);
    if (earlier->ran) {
        pthread_mutex_unlock(&earlier->lock);
        return;
    }
    TMK_PUSH(rt->predecessors, earlier);
    TMK_PUSH(rt->unfinished, earlier->theirs);
}

void tmk_node_order(tmk_task *node, struct starpu_task *follower) {
    tmk_runtime *rt = node->runtime;
    rt->submitted++;
    rt->predecessors.count = rt->unfinished.count = 0;
    for (int u = 0; u < node->uses.count; u++) {
        const tmk_use *use = &node->uses.at[u];
        const tmk_buffer *buffer = use->buffer;
        if (use->access == TMK_READ || (use->access >= TMK_WRITE && buffer->readers.count == 0))
            follow(node, buffer->writer);
        for (int i = 0; use->access >= TMK_WRITE && i < buffer->readers.count; i++)
            follow(node, buffer->readers.at[i]);
    }
    if (rt->unfinished.count > 0)
        starpu_task_declare_deps_array(follower, (unsigned)rt->unfinished.count, rt->unfinished.at);
    for (int i = 0; i < rt->predecessors.count; i++)
        pthread_mutex_unlock(&rt->predecessors.at[i]->lock);

    for (int u = 0; u < node->uses.count; u++) {
        const tmk_use *use = &node->uses.at[u];
        if (use->access >= TMK_WRITE) {
            forget_users(use->buffer);
            use->buffer->writer = tmk_node_share(node);
        } else if (!use->buffer->sealed) {
            TMK_PUSH(use->buffer->readers, tmk_node_share(node));
        }
    }
}

void tmk_node_close(tmk_task *node) {
    pthread_mutex_lock(&node->lock);
    node->ran = true;
    pthread_mutex_unlock(&node->lock);
}

void tmk_node_end(tmk_task *node) {
    pthread_mutex_lock(&node->lock);
    node->ran = true;
    node->theirs = NULL;
    tmk_message *send = node->send;
    pthread_mutex_unlock(&node->lock);
    if (send)
        tmk_message_post(node->runtime, send);
    for (int i = 0; i < node->uses.count; i++)
        tmk_buffer_drop(node->runtime, node->uses.at[i].buffer);
    free_uses(node);
    release(node);
}

/* StarPU lets tasks depend on one that is not yet submitted, and ends at once one with no codelet.
 */
void tmk_node_signal(tmk_task *node) {
    struct starpu_task *theirs = node->theirs;
    tmk_node_end(node);
    const int status = starpu_task_submit(theirs);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_task_submit");
}
