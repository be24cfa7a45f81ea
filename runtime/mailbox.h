/* Messages between the ranks of one machine, which are read where they were written.
 *
 * Each rank has a stretch of memory that the others map. It writes a message there, and links it
 * into the receiver's list of arrivals. When the receiver has done with it, that links it into the
 * sender's list of returns. Neither needs a lock, a copy or a call to the system.
 *
 * Any thread may call all but the first two functions. */
#ifndef TMK_RUNTIME_MAILBOX_H
#define TMK_RUNTIME_MAILBOX_H

#include "runtime/ranks.h"

typedef struct tmk_mailbox tmk_mailbox;

/* Collective over `local`, the ranks of this machine among `all`. NULL if there is only one, or if
 * they cannot all share so many megabytes each, and at least two. Destroy it once no rank has a
 * message. */
tmk_mailbox *tmk_mailbox_create(const tmk_ranks *all, const tmk_ranks *local, int megabytes);
void tmk_mailbox_destroy(tmk_mailbox *mailbox);

/* The most bytes that this rank's messages took at once. This, reaches() and holds() accept NULL.
 */
size_t tmk_mailbox_peak(const tmk_mailbox *mailbox);

bool tmk_mailbox_reaches(const tmk_mailbox *mailbox, int rank);

/* Memory for a message, or NULL if there is no room. */
double *tmk_mailbox_take(tmk_mailbox *mailbox, size_t doubles);

/* Whether memory is that of a message, from any rank. */
bool tmk_mailbox_holds(const tmk_mailbox *mailbox, const double *memory);

/* Hands a message over. */
void tmk_mailbox_send(tmk_mailbox *mailbox, double *message, int to, int tag);

/* Calls `arrived` for each message that has come, and returns whether any had. Each is to be given
 * back. */
bool tmk_mailbox_collect(tmk_mailbox *mailbox, void *context,
                         void (*arrived)(void *context, int from, int tag, double *message));
void tmk_mailbox_give_back(tmk_mailbox *mailbox, double *message);

/* Counts the messages that found no room, and are on their way to a rank by other means. Returns
 * the new count. */
int tmk_mailbox_count_diverted(tmk_mailbox *mailbox, int rank, int change);

#endif
