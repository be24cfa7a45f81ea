#include "runtime/launcher.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>
#include <unistd.h>

/* Launchers nest, as mpirun does within Slurm, so the innermost kinds come first. */
static const struct {
    const char *rank, *size;
} signs[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
             {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
             {"PMI_RANK", "PMI_SIZE"},
             {"PALS_RANKID", "PALS_LOCAL_SIZE"},
             {"ALPS_APP_PE", NULL},
             {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}};

/* -1 if the variable is not set. */
static long number_in(const char *name) {
    const char *text = name ? getenv(name) : NULL;
    return text ? strtol(text, NULL, 10) : -1;
}

static tmk_launcher describe(const char *rank, const char *size) {
    return (tmk_launcher){true, number_in(size) > 1 ? size : number_in(rank) > 0 ? rank : NULL};
}

/* Slurm also numbers a job's own shell, outside srun. And an MPI that cannot talk to Slurm aborts,
 * so a lone task does without. */
static tmk_launcher find_slurm(void) {
    const char *size = getenv("SLURM_STEP_NUM_TASKS") ? "SLURM_STEP_NUM_TASKS" : "SLURM_NTASKS";
    const long rank = number_in("SLURM_PROCID");
    const bool shell = getenv("SLURM_JOB_ID") && !getenv("SLURM_STEP_NUM_TASKS");
    if (rank < 0 || (rank == 0 && (shell || number_in(size) == 1)))
        return (tmk_launcher){0};
    return describe("SLURM_PROCID", size);
}

tmk_launcher tmk_launcher_find(void) {
    const char *wish = getenv("TAMARACK_MPI");
    if (wish && strcmp(wish, "0") == 0)
        return (tmk_launcher){0};
    for (int i = 0; i < TMK_COUNT(signs); i++)
        if (getenv(signs[i].rank))
            return describe(signs[i].rank, signs[i].size);
    tmk_launcher launcher = find_slurm();
    launcher.wants_mpi = launcher.wants_mpi || wish;
    return launcher;
}

static char *read_about(pid_t process, const char *name, size_t *size) {
    char *path = tmk_format("/proc/%ld/%s", (long)process, name),
         *bytes = tmk_file_read(path, 1 << 21, size, &(tmk_error){0});
    free(path);
    return bytes;
}

/* Whether the process was itself started as a rank, as a wrapper script is. */
static bool is_wrapper(pid_t process) {
    static const char sign[] = "OMPI_COMM_WORLD_RANK=";
    size_t size = 0;
    char *variables = read_about(process, "environ", &size);
    const bool found = variables && memmem(variables, size, sign, sizeof sign - 1);
    free(variables);
    return found;
}

static pid_t parent_of(pid_t process) {
    size_t size = 0;
    char *status = read_about(process, "status", &size);
    const char *line = status ? strstr(status, "\nPPid:") : NULL;
    const pid_t parent = line ? (pid_t)strtol(line + strlen("\nPPid:"), NULL, 10) : 0;
    free(status);
    return parent;
}

/* Only version 4 tells whether the user asked for the binding. */
pid_t tmk_launcher_that_bound_unasked(void) {
    static const char *const requests[] = {
        "OMPI_MCA_hwloc_base_binding_policy", "OMPI_MCA_rmaps_base_mapping_policy",
        "OMPI_MCA_hwloc_base_cpu_list", "OMPI_MCA_hwloc_base_cpu_set", "OMPI_MCA_orte_rankfile"};
    for (int i = 0; i < TMK_COUNT(requests); i++)
        if (getenv(requests[i]))
            return 0;
    pid_t launcher = getenv("OMPI_MCA_orte_bound_at_launch") ? getppid() : 0;
    while (launcher > 0 && is_wrapper(launcher))
        launcher = parent_of(launcher);
    return launcher;
}
