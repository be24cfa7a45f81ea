#include "runtime/mailbox.h"

#include "base/memory.h"
#include "base/text.h"
#include "runtime/pool.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* The stretches lie side by side in the order of the local ranks, so that a place among them means
 * the same to each. Place 0 ends a list. */
typedef _Atomic uint64_t list;

/* A stretch starts with this. */
typedef struct {
    _Alignas(64) list arrivals;
    _Alignas(64) list returns;
    _Alignas(64) atomic_int diverted;
} heading;

/* It comes before each message. */
typedef struct {
    _Alignas(64) uint64_t next;
    size_t bytes;
    int from, tag;
} envelope;

struct tmk_mailbox {
    int rank, own, count; /* among all ranks; among the local ones, and their number */
    int *local_of;        /* by rank, or -1 */
    size_t bytes; /* of a stretch, of which only the pages that messages reach take memory */
    char *space, *stretches; /* the second starts on a huge page of the first */
    tmk_pool *pool;
    pthread_mutex_t growing;
    _Atomic size_t ready; /* the bytes of its own stretch that have been given huge pages */
};

static heading *heading_of(const tmk_mailbox *m, int local) {
    return (heading *)(void *)(m->stretches + (size_t)local * m->bytes);
}

static envelope *envelope_at(const tmk_mailbox *m, uint64_t place) {
    return place ? (envelope *)(void *)(m->stretches + place) : NULL;
}

static envelope *envelope_of(double *message) {
    return (envelope *)(void *)message - 1;
}

static uint64_t place_of(const tmk_mailbox *m, const void *memory) {
    return (uintptr_t)memory - (uintptr_t)m->stretches;
}

static void push(const tmk_mailbox *m, list *to, envelope *e) {
    e->next = atomic_load(to);
    while (!atomic_compare_exchange_weak(to, &e->next, place_of(m, e))) {
    }
}

static envelope *take_all(const tmk_mailbox *m, list *from) {
    return envelope_at(m, atomic_load(from) ? atomic_exchange(from, 0) : 0);
}

/* How other processes find a rank's stretch, and know it. */
typedef struct {
    int rank, process, descriptor;
    uint64_t device, inode;
} address;

/* Under these limits even pages that are never touched would count. */
static bool is_limited(size_t bytes) {
    struct rlimit space = {0}, file = {0};
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_FSIZE, &file);
    return space.rlim_cur != RLIM_INFINITY || file.rlim_cur < bytes;
}

/* It is a file with no name, so nothing is left of it however the run ends. */
static address create_stretch(const tmk_mailbox *m) {
    address a = {m->rank, getpid(), is_limited(m->bytes) ? -1 : memfd_create("halos", MFD_CLOEXEC)};
    struct stat status;
    if (a.descriptor >= 0 && ftruncate(a.descriptor, (off_t)m->bytes) == 0 &&
        fstat(a.descriptor, &status) == 0) {
        a.device = status.st_dev;
        a.inode = status.st_ino;
    }
    return a;
}

/* In another container, the process's number may be that of a stranger. */
static bool map_stretch(const tmk_mailbox *m, void *at, const address *a) {
    char *path = tmk_format("/proc/%d/fd/%d", a->process, a->descriptor);
    struct stat status;
    const bool known = a->inode != 0 && stat(path, &status) == 0 && status.st_dev == a->device &&
                       status.st_ino == a->inode && status.st_size == (off_t)m->bytes;
    const int descriptor = known ? open(path, O_RDWR | O_CLOEXEC) : -1;
    free(path);
    if (descriptor < 0)
        return false;
    const bool mapped =
        mmap(at, m->bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, descriptor, 0) == at;
    close(descriptor);
    madvise(at, m->bytes, MADV_DONTDUMP); /* or a core dump would touch every page */
    return mapped;
}

static size_t space_bytes(const tmk_mailbox *m) {
    return (size_t)m->count * m->bytes + TMK_HUGE_PAGE;
}

static bool map_all(tmk_mailbox *m, const address *addresses) {
    m->space =
        mmap(NULL, space_bytes(m), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    bool mapped = m->space != MAP_FAILED;
    m->stretches = mapped ? m->space + -(uintptr_t)m->space % TMK_HUGE_PAGE : NULL;
    for (int i = 0; i < m->count && mapped; i++) {
        m->local_of[addresses[i].rank] = i;
        mapped = map_stretch(m, heading_of(m, i), &addresses[i]);
    }
    return mapped;
}

tmk_mailbox *tmk_mailbox_create(const tmk_ranks *all, const tmk_ranks *local, int megabytes) {
    if (local->size == 1)
        return NULL;
    tmk_mailbox *m = TMK_NEW(tmk_mailbox, 1);
    *m = (tmk_mailbox){all->rank, local->rank, .local_of = TMK_NEW(int, all->size),
                       .bytes = ((size_t)megabytes << 20) / TMK_HUGE_PAGE * TMK_HUGE_PAGE};
    pthread_mutex_init(&m->growing, NULL);
    for (int r = 0; r < all->size; r++)
        m->local_of[r] = -1;
    const address own = create_stretch(m);
    address *addresses = tmk_ranks_gather(local, &own, 1, sizeof own, true, &m->count);
    uint64_t failures = !map_all(m, addresses);
    tmk_ranks_sum_integers(local, &failures, 1);
    free(addresses);
    if (own.descriptor >= 0)
        close(own.descriptor);
    if (failures > 0) {
        tmk_mailbox_destroy(m);
        return NULL;
    }
    m->pool = tmk_pool_create_in(heading_of(m, m->own) + 1, m->bytes - sizeof(heading));
    return m;
}

void tmk_mailbox_destroy(tmk_mailbox *m) {
    if (!m)
        return;
    if (m->pool)
        tmk_pool_destroy(m->pool);
    pthread_mutex_destroy(&m->growing);
    if (m->space != MAP_FAILED)
        munmap(m->space, space_bytes(m));
    free(m->local_of);
    free(m);
}

size_t tmk_mailbox_peak(const tmk_mailbox *m) {
    return m ? tmk_pool_peak(m->pool) : 0;
}

bool tmk_mailbox_reaches(const tmk_mailbox *m, int rank) {
    return m && m->local_of[rank] >= 0;
}

/* Every receiver has to map each page that it reads, which for small pages costs more than a copy.
 * Linux gives shared memory huge ones on request since 6.1, where some part is in use. */
static void make_ready(tmk_mailbox *m, size_t bytes) {
    enum { COLLAPSE = 25 }; /* which older headers lack */
    if (bytes <= m->ready)
        return;
    pthread_mutex_lock(&m->growing);
    for (; m->ready < bytes; m->ready += TMK_HUGE_PAGE) {
        char *page = (char *)heading_of(m, m->own) + m->ready;
        madvise(page, 1, TMK_POPULATE_WRITE);
        madvise(page, TMK_HUGE_PAGE, COLLAPSE);
    }
    pthread_mutex_unlock(&m->growing);
}

double *tmk_mailbox_take(tmk_mailbox *m, size_t doubles) {
    for (envelope *e = take_all(m, &heading_of(m, m->own)->returns), *next; e; e = next) {
        next = envelope_at(m, e->next);
        tmk_pool_return(m->pool, e, e->bytes);
    }
    const size_t bytes = sizeof(envelope) + doubles * sizeof(double);
    envelope *e = tmk_pool_take(m->pool, bytes);
    if (!e)
        return NULL;
    make_ready(m, place_of(m, e) % m->bytes + bytes);
    *e = (envelope){.bytes = bytes, .from = m->rank};
    return (double *)(e + 1);
}

bool tmk_mailbox_holds(const tmk_mailbox *m, const double *memory) {
    return m && place_of(m, memory) < (size_t)m->count * m->bytes;
}

void tmk_mailbox_send(tmk_mailbox *m, double *message, int to, int tag) {
    envelope *e = envelope_of(message);
    e->tag = tag;
    push(m, &heading_of(m, m->local_of[to])->arrivals, e);
}

bool tmk_mailbox_collect(tmk_mailbox *m, void *context,
                         void (*arrived)(void *context, int from, int tag, double *message)) {
    envelope *first = take_all(m, &heading_of(m, m->own)->arrivals);
    for (envelope *e = first, *next; e; e = next) {
        next = envelope_at(m, e->next);
        arrived(context, e->from, e->tag, (double *)(e + 1));
    }
    return first != NULL;
}

void tmk_mailbox_give_back(tmk_mailbox *m, double *message) {
    envelope *e = envelope_of(message);
    push(m, &heading_of(m, m->local_of[e->from])->returns, e);
}

int tmk_mailbox_count_diverted(tmk_mailbox *m, int rank, int change) {
    return atomic_fetch_add(&heading_of(m, m->local_of[rank])->diverted, change) + change;
}
