/* Work on all of a level's patches, divided into sections that a rank's workers can share.
 *
 * The sections depend on the number of patches alone, so sums over them round alike on all ranks.
 */
#ifndef TMK_AMR_MESH_TEAM_H
#define TMK_AMR_MESH_TEAM_H

#include "base/arrays.h"

enum { TMK_MOST_SECTIONS = 16, TMK_LEAST_SECTION = 2048 };

/* Number `index` of the `count` runs that come of halving the patches again and again. */
typedef struct {
    int index, count;
    int first, end;
} tmk_section;

typedef struct {
    void (*run)(void *context, tmk_section section);
    void *context;
    int patches;
} tmk_team_job;

typedef struct {
    /* Runs every section of the job, in any order or at once, and returns when all are done. */
    void (*share)(void *owner, const tmk_team_job *job);
    void *owner;
} tmk_team;

static inline int tmk_section_count(int patches) {
    int count = 1;
    while (count < TMK_MOST_SECTIONS && patches / (2 * count) >= TMK_LEAST_SECTION)
        count *= 2;
    return count;
}

static inline tmk_section tmk_section_of(int patches, int index) {
    tmk_section s = {index, tmk_section_count(patches), 0, patches};
    for (int bit = s.count / 2; bit > 0; bit /= 2)
        *(index & bit ? &s.first : &s.end) = s.first + (s.end - s.first) / 2;
    return s;
}

/* The calling thread does it all if the level is small, or `team` is NULL. */
static inline void tmk_team_run(const tmk_team *team, tmk_team_job job) {
    const int count = tmk_section_count(job.patches);
    if (team && count > 1)
        team->share(team->owner, &job);
    else
        for (int i = 0; i < count; i++)
            job.run(job.context, tmk_section_of(job.patches, i));
}

#endif
