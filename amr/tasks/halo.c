#include "amr/tasks/halo.h"

/* pack: writes the message; reads the copier's inputs. */
static void pack(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    (void)context;
    tmk_copier_run(job->copier, data + 1, data[0]);
}

const tmk_job_type tmk_pack = {{"pack", tmk_job_run}, pack, TMK_PRIORITY_PACK};

void tmk_halo_send(tmk_engine *engine, tmk_job job, const tmk_copier *copier,
                   const tmk_level_data *source) {
    if (copier->packed == 0)
        return;
    job.copier = copier;
    tmk_task *task = tmk_job_task(engine, &tmk_pack, job, NULL);
    tmk_buffer *message =
        tmk_message_buffer(engine->runtime, (size_t)copier->packed, tmk_job_bundle(&job)->rank);
    tmk_task_use(task, message, TMK_WRITE);
    for (int i = 0; i < copier->inputs.count; i++)
        tmk_task_use(task, *tmk_buffer_of(source, copier->inputs.at[i].bundle), TMK_READ);
    tmk_task_submit(task);
    tmk_send(engine->runtime, message);
}

void tmk_halo_use(tmk_engine *engine, tmk_task *task, const tmk_copier *copier,
                  const tmk_level_data *source, tmk_received *messages) {
    const tmk_access access = messages->passes > 1 ? TMK_REREAD : TMK_READ;
    for (int i = 0; i < copier->inputs.count; i++) {
        const tmk_input *input = &copier->inputs.at[i];
        if (input->bundle >= 0) {
            tmk_task_use(task, *tmk_buffer_of(source, input->bundle), access);
            continue;
        }
        if (messages->next == messages->buffers.count)
            TMK_PUSH(messages->buffers,
                     tmk_receive(engine->runtime, (size_t)input->doubles, input->rank));
        tmk_task_use(task, messages->buffers.at[messages->next++], access);
    }
}

void tmk_halo_finish(tmk_engine *engine, tmk_received *messages) {
    for (int i = 0; i < messages->buffers.count; i++)
        tmk_buffer_release(engine->runtime, messages->buffers.at[i]);
    free((void *)messages->buffers.at);
    *messages = (tmk_received){0};
}
