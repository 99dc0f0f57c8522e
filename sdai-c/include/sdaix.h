/* What ISO 10303-24 leaves out: making repositories, and exchange files (ISO 10303-21).
 * These functions are not portable to another SDAI. They fail as those of sdai.h do. */

#ifndef SDAIX_H
#define SDAIX_H

#include "sdai.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The line that the default handler writes for this thread's last failure, without its end. It is
 * empty before the first, and lasts until the next. */
const char *sdaixErrorMessage(void);

/* As sdaiOpenSession, whatever SDAI_TRANSACTION_LEVEL says. Level 2 has sdaiSaveChanges and
 * sdaiUndoChanges in place of transactions, and at level 1 every change is final. */
SdaiSession sdaixOpenSessionAtLevel(int transactionLevel);

/* An error code: the name of a repository is taken, or something is at its location already. */
#define sdaixRP_DUP 75

/* A new repository, not yet open. The location is the path of a file or a postgres:// URL. With
 * NULL it is in memory, and ends with the session. */
SdaiRep sdaixCreateRepository(SdaiSession session, const char *name, const char *location);

/* Makes a repository known that is not in SDAI_REPOSITORY_PATH. With a NULL name it has the one
 * that it was created with. */
SdaiRep sdaixLinkRepository(SdaiSession session, const char *name, const char *location);

/* Forgets a closed repository, and leaves its data where it is. */
void sdaixUnlinkRepository(SdaiRep repository);

/* Reads an exchange file into a new model, which has no access yet. With a NULL schemaName, the
 * schema is the one that the file names. */
SdaiModel sdaixReadFile(SdaiRep repository, const char *modelName, const char *path,
                        const char *schemaName);

/* Writes a model that has access as an exchange file. */
void sdaixWriteFile(SdaiModel model, const char *path);

/* The number of an instance in a file: the 12 of #12. */
SdaiInteger sdaixGetInstanceNumber(SdaiInstance instance);

#ifdef __cplusplus
}
#endif

#endif
