/* The C binding of the SDAI (ISO 10303-24), for STEP and IFC data. Link with -lsdai_c.
 *
 * The numbers are clauses of that standard. A function whose name ends in BN takes names where its
 * twin takes identifiers. sdaix.h has what the standard leaves out.
 *
 * A function that fails changes nothing, calls the error handler, and returns sdaiNullId, NULL, -1,
 * sdaiFALSE or sdaiUNKNOWN, as its type allows. sdaiErrorQuery then tells why.
 *
 * A value goes in after its SdaiPrimitiveType, and must have exactly the C type that goes with
 * that: write 5L for sdaiINTEGER, and 5.0 for sdaiREAL. It comes out through a pointer to that C
 * type, which the function returns. To read with sdaiADB, pass an existing block or its address.
 * Anything else gives sdaiAB_NEXS.
 *
 * Strings are UTF-8, and are copied on the way in. One that is read belongs to the library, and
 * lasts until the thread has read 256 more or the session closes.
 *
 * Any thread may call any function. */

#ifndef SDAI_H
#define SDAI_H

#include <stddef.h>

/* Strings that the library only reads. In C++ a literal is no SdaiString, so they are const. */
#ifdef __cplusplus
#define SDAI_TEXT const char *
#define SDAI_TEXTS const char *const *
extern "C" {
#else
#define SDAI_TEXT SdaiString
#define SDAI_TEXTS SdaiString *
#endif

/* --- Values (5.2, 5.3). --- */

#define sdaiFALSE 0
#define sdaiTRUE 1
#define sdaiUNKNOWN 2

#define sdaiBIT0 '0'
#define sdaiBIT1 '1'

#define sdaiE 2.71828182845904523536
#define sdaiPI 3.14159265358979323846

typedef long SdaiInteger;
typedef double SdaiReal;
typedef SdaiReal SdaiNumber;
typedef int SdaiBoolean;
typedef int SdaiLogical;
typedef char *SdaiString;
/* The name of an item. It is read in lower case. */
typedef char *SdaiEnum;
typedef unsigned char SdaiBit;
/* sdaiBIT0 and sdaiBIT1 from the left, and then a zero byte. */
typedef SdaiBit *SdaiBinary;

typedef enum {
    sdaiADB,
    sdaiAGGR,
    sdaiBINARY,
    sdaiBOOLEAN,
    sdaiENUM,
    sdaiINSTANCE,
    sdaiINTEGER,
    sdaiLOGICAL,
    sdaiNOTYPE,
    sdaiNUMBER,
    sdaiREAL,
    sdaiSTRING
} SdaiPrimitiveType;

/* sdaiAGGR is one of these too, so they cannot be an enumeration of their own. */
typedef int SdaiQuerySourceType;
#define sdaiMODEL 20
#define sdaiREP 21
#define sdaiSCHEMAINSTANCE 22

typedef enum { sdaiRO, sdaiRW } SdaiAccessMode;
typedef enum { sdaiABORT, sdaiCOMMIT } SdaiCommitMode;

typedef long SdaiIndexId;
typedef SdaiIndexId SdaiAggrIndex;

/* --- Identifiers (5.3.5 to 5.5). --- */

/* It points to nothing: the library looks it up. One that is null, stale, made up or of the wrong
 * kind gives an error. */
typedef void *SdaiId;
#define sdaiNullId ((SdaiId)0)

typedef SdaiId SdaiNullId;
typedef SdaiId SdaiInstance;
typedef SdaiId SdaiItrId;
typedef SdaiId SdaiADBId;
typedef SdaiItrId SdaiIterator;
typedef SdaiADBId SdaiADB;

typedef SdaiInstance SdaiAppInstance;
typedef SdaiInstance SdaiSession;
typedef SdaiInstance SdaiTrx;
typedef SdaiInstance SdaiRep;
typedef SdaiInstance SdaiModel;
typedef SdaiInstance SdaiSchemaInstance;
typedef SdaiInstance SdaiScope;

typedef SdaiInstance SdaiSchema;
typedef SdaiInstance SdaiNamedType;
typedef SdaiNamedType SdaiEntity;
typedef SdaiNamedType SdaiDefinedType;
typedef SdaiInstance SdaiAttr;
typedef SdaiAttr SdaiExplicitAttr;
typedef SdaiInstance SdaiWhereRule;
typedef SdaiInstance SdaiUniRule;
typedef SdaiInstance SdaiGlobalRule;

typedef SdaiInstance SdaiAggr;
typedef SdaiAggr SdaiOrderedAggr;
typedef SdaiAggr SdaiUnorderedAggr;
typedef SdaiOrderedAggr SdaiArray;
typedef SdaiOrderedAggr SdaiList;
typedef SdaiUnorderedAggr SdaiSet;
typedef SdaiUnorderedAggr SdaiBag;
typedef SdaiList SdaiNPL;

/* --- Error codes (5.1). --- */

typedef int SdaiErrorId;
typedef SdaiErrorId SdaiErrorCode;
/* It runs on the thread whose call has failed, and may call any function. */
typedef void (*SdaiErrorHandler)(SdaiErrorCode);

#define sdaiNO_ERR 0    /* Nothing has failed. */
#define sdaiSS_OPN 10   /* A session is open already. */
#define sdaiSS_NAVL 20  /* No session can be opened. */
#define sdaiSS_NOPN 30  /* The session has been closed. */
#define sdaiRP_NEXS 40  /* There is no such repository. */
#define sdaiRP_NAVL 50  /* The repository cannot be reached. */
#define sdaiRP_OPN 60   /* The repository is open already. */
#define sdaiRP_NOPN 70  /* The repository has not been opened. */
#define sdaiTR_EAB 80   /* The transaction came to an abnormal end. */
#define sdaiTR_EXS 90   /* A transaction is under way already. */
#define sdaiTR_NAVL 100 /* The transaction cannot be used for now. */
#define sdaiTR_RW 110   /* The transaction may write. */
#define sdaiTR_NRW 120  /* The transaction may not write. */
#define sdaiTR_NEXS 130 /* No transaction is under way. */
#define sdaiMO_NDEQ 140 /* The model's schema has no equivalence with the other. */
#define sdaiMO_NEXS 150 /* There is no such model. */
#define sdaiMO_NVLD 160 /* The model cannot be used here. */
#define sdaiMO_DUP 170  /* A model has that name already. */
#define sdaiMX_NRW 180  /* The model is not open for writing. */
#define sdaiMX_NDEF 190 /* Access to the model has not been started. */
#define sdaiMX_RW 200   /* The model is open for writing. */
#define sdaiMX_RO 210   /* The model is open for reading only. */
#define sdaiSD_NDEF 220 /* The schema is missing or has errors. */
#define sdaiED_NDEF 230 /* The schema has no such entity. */
#define sdaiED_NDEQ 240 /* The entity has no equivalent in the other schema. */
#define sdaiED_NVLD 250 /* The entity cannot be used here. */
#define sdaiRU_NDEF 260 /* The schema has no such rule. */
#define sdaiEX_NSUP 270 /* An expression could not be evaluated. */
#define sdaiAT_NVLD 280 /* The attribute cannot be used here. */
#define sdaiAT_NDEF 290 /* The instance has no such attribute. */
#define sdaiSI_DUP 300  /* A schema instance has that name already. */
#define sdaiSI_NEXS 310 /* There is no such schema instance. */
#define sdaiEI_NEXS 320 /* There is no such entity instance. */
#define sdaiEI_NAVL 330 /* The entity instance cannot be reached. */
#define sdaiEI_NVLD 340 /* The entity instance cannot be used here. */
#define sdaiEI_NEXP 350 /* The entity instance is not on the export list. */
#define sdaiSC_NEXS 360 /* There is no such scope. */
#define sdaiSC_EXS 370  /* There is a scope already. */
#define sdaiAI_NEXS 380 /* There is no such aggregate. */
#define sdaiAI_NVLD 390 /* The aggregate cannot be used here. */
#define sdaiAI_NSET 400 /* The aggregate has no members. */
#define sdaiVA_NVLD 410 /* The value cannot be used here. */
#define sdaiVA_NEXS 420 /* The value is not there. */
#define sdaiVA_NSET 430 /* There is no value. */
#define sdaiVT_NVLD 440 /* The value has the wrong type. */
#define sdaiIR_NEXS 450 /* There is no such iterator. */
#define sdaiIR_NSET 460 /* The iterator is not at a member. */
#define sdaiIX_NVLD 470 /* The index is out of range. */
#define sdaiER_NSET 480 /* Events are not being recorded. */
#define sdaiOP_NVLD 490 /* The operator cannot be used here. */
#define sdaiFN_NAVL 500 /* The operation is not offered. */
#define sdaiAB_NEXS 800 /* There is no such attribute data block. */
#define sdaiSY_ERR 1000 /* A file, a database or a limit got in the way. */

/* --- Errors (6.1.2 to 6.1.4). These need no session. --- */

/* The code of this thread's last failure, once; after that, sdaiNO_ERR. Without a session,
 * sdaiSS_NOPN. */
SdaiErrorCode sdaiErrorQuery(void);
/* Pushes a handler. NULL stands for the default one, which writes a line to standard error. */
void sdaiSetErrorHandler(SdaiErrorHandler handler);
/* Pops a handler and returns it, or NULL if there is none. */
SdaiErrorHandler sdaiRestoreErrorHandler(void);
/* -1, 0 or 1, in the order sdaiFALSE, sdaiUNKNOWN, sdaiTRUE. */
int sdaiLogicalCompare(SdaiLogical left, SdaiLogical right);
/* Whether both name the same thing. So does ==. */
SdaiBoolean sdaiIsEqual(SdaiInstance left, SdaiInstance right);

/* --- The session (6.1.1, 6.2). A process has one at a time. --- */

/* It has transaction level 3, unless the environment variable SDAI_TRANSACTION_LEVEL is 1 or 2. */
SdaiSession sdaiOpenSession(void);
/* Aborts what has not been committed, and ends every identifier and every lent string. */
void sdaiCloseSession(SdaiSession session);
/* Adds to the `errors` of the session. */
void sdaiRecordEvent(SdaiSession session, SDAI_TEXT functionName, SdaiErrorCode code,
                     SDAI_TEXT description);
SdaiBoolean sdaiSetEventRecording(SdaiSession session, SdaiBoolean on);
SdaiLogical sdaiIsRecordingOn(SdaiSession session);
/* At level 3, models are read and changed only within a transaction. */
SdaiTrx sdaiStartTrx(SdaiSession session, SdaiAccessMode mode);
/* Commits or aborts, and the transaction goes on. */
void sdaiBreakTrx(SdaiTrx transaction, SdaiCommitMode mode);
void sdaiEndTrx(SdaiTrx transaction, SdaiCommitMode mode);
/* A list of instances that belongs to no model. */
SdaiNPL sdaiCreateNPL(void);
void sdaiDeleteNPL(SdaiNPL list);
/* Appends the matches to `result` and returns their number. The last argument is the source.
 * `instance` is what the criteria call ENTITY, or sdaiNullId. */
SdaiInteger sdaiQuery(SdaiQuerySourceType sourceType, SDAI_TEXT criteria, SdaiInstance instance,
                      SdaiNPL result, ...);

/* --- Attribute data blocks (6.2.12, 6.18): a value with its type. --- */

SdaiADB sdaiCreateADB(SdaiPrimitiveType type, ...);
SdaiADB sdaiCreateEmptyADB(void);
void *sdaiGetADBValue(SdaiADB block, SdaiPrimitiveType type, void *value);
/* Leaves the type path as it is. */
void sdaiPutADBValue(SdaiADB block, SdaiPrimitiveType type, ...);
/* sdaiNOTYPE for an empty block. */
SdaiPrimitiveType sdaiGetADBType(SdaiADB block);
void sdaiUnsetADB(SdaiADB block);
void sdaiDeleteADB(SdaiADB block);
/* The defined types that a value has in a SELECT, from the outside in. The names are copied.
 * Putting the block gives sdaiVT_NVLD if a type does not lead to the next. */
void sdaiPutADBTypePath(SdaiADB block, SdaiInteger count, SDAI_TEXTS names);
/* The vector lasts until the block is deleted or asked again. */
SdaiString *sdaiGetADBTypePath(SdaiADB block, SdaiInteger *count);

/* --- Repositories (6.2.4, 6.3). --- */

SdaiRep sdaiOpenRepository(SdaiSession session, SdaiRep repository);
/* Opens NAME.sdai in a folder of SDAI_REPOSITORY_PATH. */
SdaiRep sdaiOpenRepositoryBN(SdaiSession session, SDAI_TEXT name);
void sdaiCloseRepository(SdaiRep repository);
/* The model has no access yet. */
SdaiModel sdaiCreateModel(SdaiRep repository, SDAI_TEXT name, SdaiSchema schema);
SdaiModel sdaiCreateModelBN(SdaiRep repository, SDAI_TEXT name, SDAI_TEXT schemaName);
SdaiSchemaInstance sdaiCreateSchemaInstance(SDAI_TEXT name, SdaiSchema schema, SdaiRep repository);
SdaiSchemaInstance sdaiCreateSchemaInstanceBN(SDAI_TEXT name, SDAI_TEXT schemaName,
                                              SdaiRep repository);

/* --- Schema instances (6.4): models that are validated and searched together. --- */

/* A schema of a repository that has been opened, or else one in SDAI_SCHEMA_PATH. */
SdaiSchema sdaiGetSchema(SDAI_TEXT name);
SdaiSchemaInstance sdaiGetSchemaInstance(SDAI_TEXT name, SdaiRep repository);
void sdaiDeleteSchemaInstance(SdaiSchemaInstance schemaInstance);
void sdaiDeleteSchemaInstanceBN(SDAI_TEXT name, SdaiRep repository);
void sdaiRenameSchemaInstance(SdaiSchemaInstance schemaInstance, SDAI_TEXT newName);
void sdaiRenameSchemaInstanceBN(SDAI_TEXT name, SdaiRep repository, SDAI_TEXT newName);
void sdaiAddModel(SdaiSchemaInstance schemaInstance, SdaiModel model);
void sdaiAddModelBN(SdaiSchemaInstance schemaInstance, SdaiRep repository, SDAI_TEXT modelName);
void sdaiRemoveModel(SdaiSchemaInstance schemaInstance, SdaiModel model);
void sdaiRemoveModelBN(SdaiSchemaInstance schemaInstance, SdaiRep repository, SDAI_TEXT modelName);
/* Appends the clauses that are FALSE, as instances of `where_rule`. */
SdaiLogical sdaiValidateGlobalRule(SdaiSchemaInstance schemaInstance, SdaiGlobalRule rule,
                                   SdaiNPL list);
SdaiLogical sdaiValidateGlobalRuleBN(SdaiSchemaInstance schemaInstance, SDAI_TEXT ruleName,
                                     SdaiNPL list);
/* Appends the instances that clash. */
SdaiLogical sdaiValidateUniqueness(SdaiSchemaInstance schemaInstance, SdaiUniRule rule,
                                   SdaiNPL list);
SdaiLogical sdaiValidateUniquenessBN(SdaiSchemaInstance schemaInstance, SDAI_TEXT entityName,
                                     SDAI_TEXT label, SdaiNPL list);
/* Appends the attributes that refer out of the schema instance. */
SdaiLogical sdaiValidateReferenceDomain(SdaiSchemaInstance schemaInstance, SdaiAppInstance instance,
                                        SdaiNPL list);
/* Checks every constraint and records the result, so the transaction must be read-write. */
SdaiLogical sdaiValidateSchemaInstance(SdaiSchemaInstance schemaInstance);
/* Whether that result was sdaiTRUE, and nothing has changed since. */
SdaiBoolean sdaiIsValidationCurrent(SdaiSchemaInstance schemaInstance);

/* --- Models (6.5). --- */

void sdaiDeleteModel(SdaiModel model);
void sdaiDeleteModelBN(SdaiRep repository, SDAI_TEXT name);
void sdaiRenameModel(SdaiModel model, SDAI_TEXT newName);
void sdaiRenameModelBN(SdaiRep repository, SDAI_TEXT name, SDAI_TEXT newName);
SdaiModel sdaiAccessModel(SdaiModel model, SdaiAccessMode mode);
SdaiModel sdaiAccessModelBN(SdaiRep repository, SDAI_TEXT name, SdaiAccessMode mode);
/* From read-only access to read-write. */
void sdaiPromoteModel(SdaiModel model);
void sdaiEndModelAccess(SdaiModel model);
/* These two are for transaction level 2. At any other they give sdaiFN_NAVL. */
void sdaiUndoChanges(SdaiModel model);
void sdaiSaveChanges(SdaiModel model);
SdaiEntity sdaiGetEntity(SdaiModel model, SDAI_TEXT entityName);
SdaiAppInstance sdaiCreateInstance(SdaiModel model, SdaiEntity entity);
SdaiAppInstance sdaiCreateInstanceBN(SdaiModel model, SDAI_TEXT entityName);
SdaiAppInstance sdaiCreateComplexInstance(SdaiModel model, SdaiNPL entities);
SdaiAppInstance sdaiCreateComplexInstanceBN(SdaiModel model, SdaiInteger count, SDAI_TEXTS names);
/* The instances of an entity and of its subtypes. The set follows the model, and cannot be changed.
 */
SdaiSet sdaiGetEntityExtent(SdaiModel model, SdaiEntity entity);
SdaiSet sdaiGetEntityExtentBN(SdaiModel model, SDAI_TEXT entityName);

/* --- Scopes (6.6): instances that another owns. --- */

void sdaiAddToScope(SdaiAppInstance owner, SdaiAppInstance instance);
SdaiLogical sdaiIsScopeOwner(SdaiAppInstance instance);
SdaiScope sdaiGetScope(SdaiAppInstance owner);
/* Moves it to the next scope out, if there is one. */
void sdaiRemoveFromScope(SdaiScope scope, SdaiAppInstance instance);
void sdaiAddToExportList(SdaiScope scope, SdaiAppInstance instance);
void sdaiRemoveFromExportList(SdaiScope scope, SdaiAppInstance instance);
/* These three take in the owner, and all nested scopes. */
void sdaiScopedDelete(SdaiScope scope);
SdaiScope sdaiScopedCopyInSameModel(SdaiScope scope);
SdaiScope sdaiScopedCopyToOtherModel(SdaiScope scope, SdaiModel model);
SdaiLogical sdaiValidateScopeReferenceRestrictions(SdaiAppInstance owner);
/* Where there is no scope, these three give sdaiEI_NEXS. */
SdaiSet sdaiGetOwnedScopeInstances(SdaiAppInstance owner);
SdaiAppInstance sdaiGetScopeOwner(SdaiAppInstance instance);
SdaiSet sdaiGetExportList(SdaiAppInstance owner);

/* --- Entity definitions (6.7). --- */

SdaiEntity sdaiGetComplexEntity(SdaiNPL entities);
SdaiEntity sdaiGetComplexEntityBN(SDAI_TEXT schemaName, SdaiInteger count, SDAI_TEXTS names);
/* An entity counts as a subtype of itself. */
SdaiBoolean sdaiIsSubtypeOf(SdaiEntity subtype, SdaiEntity supertype);
SdaiBoolean sdaiIsSubtypeOfBN(SDAI_TEXT schemaName, SDAI_TEXT subtypeName, SDAI_TEXT supertypeName);
/* Here the supertype may also be one such as `application_instance` of the SDAI's own. */
SdaiBoolean sdaiIsSDAISubtypeOf(SdaiEntity subtype, SdaiEntity supertype);
SdaiBoolean sdaiIsSDAISubtypeOfBN(SDAI_TEXT schemaName, SDAI_TEXT subtypeName,
                                  SDAI_TEXT supertypeName);
/* Whether instances of the first can stand for those of the second: domain equivalence. */
SdaiBoolean sdaiIsDeqWith(SdaiEntity entity, SdaiEntity other);
SdaiBoolean sdaiIsDeqWithBN(SDAI_TEXT schemaName, SDAI_TEXT entityName, SDAI_TEXT otherSchemaName,
                            SDAI_TEXT otherName);
SdaiAttr sdaiGetAttrDefinition(SdaiEntity entity, SDAI_TEXT attributeName);
SdaiAttr sdaiGetAttrDefinitionBN(SDAI_TEXT schemaName, SDAI_TEXT entityName,
                                 SDAI_TEXT attributeName);

/* --- Reading instances (6.8). These work on dictionary and session data too. --- */

/* Explicit, derived and inverse attributes. One without a value gives sdaiVA_NSET. */
void *sdaiGetAttr(SdaiInstance instance, SdaiAttr attribute, SdaiPrimitiveType type, void *value);
void *sdaiGetAttrBN(SdaiInstance instance, SDAI_TEXT attributeName, SdaiPrimitiveType type,
                    void *value);
/* The last three arguments come `count` times. An attribute without a value leaves its variable or
 * block as it is, and gives one sdaiVA_NSET after the rest are read. Any other error stops it. */
void sdaiGetAttrs(SdaiInstance instance, SdaiInteger count, SdaiAttr attribute,
                  SdaiPrimitiveType type, void *value, ...);
void sdaiGetAttrsBN(SdaiInstance instance, SdaiInteger count, SDAI_TEXT attributeName,
                    SdaiPrimitiveType type, void *value, ...);
/* A block for each value that a file has for the instance, empty for $ and *. The library owns the
 * array and the blocks. Reading the block of a reference to nothing gives sdaiEI_NEXS. */
SdaiADB *sdaiGetAllAttrs(SdaiInstance instance, SdaiInteger *count);
SdaiBoolean sdaiTestAttr(SdaiInstance instance, SdaiAttr attribute);
SdaiBoolean sdaiTestAttrBN(SdaiInstance instance, SDAI_TEXT attributeName);
/* The width of a STRING or a BINARY, or the precision of a REAL. */
SdaiInteger sdaiGetAttrBound(SdaiInstance instance, SdaiAttr attribute);
SdaiInteger sdaiGetAttrBoundBN(SdaiInstance instance, SDAI_TEXT attributeName);
SdaiModel sdaiGetInstanceModel(SdaiInstance instance);
SdaiEntity sdaiGetInstanceType(SdaiInstance instance);
/* Of exactly this entity. */
SdaiBoolean sdaiIsInstanceOf(SdaiInstance instance, SdaiEntity entity);
SdaiBoolean sdaiIsInstanceOfBN(SdaiInstance instance, SDAI_TEXT entityName);
/* Of this entity or a subtype. */
SdaiBoolean sdaiIsKindOf(SdaiInstance instance, SdaiEntity entity);
SdaiBoolean sdaiIsKindOfBN(SdaiInstance instance, SDAI_TEXT entityName);
SdaiBoolean sdaiIsSDAIKindOf(SdaiInstance instance, SdaiEntity entity);
SdaiBoolean sdaiIsSDAIKindOfBN(SdaiInstance instance, SDAI_TEXT entityName);
/* These search the schema instances in `domain`, append to `result` and return it. */
SdaiNPL sdaiFindInstanceUsers(SdaiInstance instance, SdaiNPL domain, SdaiNPL result);
SdaiNPL sdaiFindInstanceUsedIn(SdaiInstance instance, SdaiAttr role, SdaiNPL domain,
                               SdaiNPL result);
/* The role is "schema.entity.attribute" or "entity.attribute". */
SdaiNPL sdaiFindInstanceUsedInBN(SdaiInstance instance, SDAI_TEXT roleName, SdaiNPL domain,
                                 SdaiNPL result);
/* Appends the attributes through which it is referred to. */
SdaiNPL sdaiFindInstanceRolesOf(SdaiInstance instance, SdaiNPL domain, SdaiNPL result);
/* Appends the entities and the selects that it is a member of. */
SdaiNPL sdaiFindInstanceTypeOf(SdaiInstance instance, SdaiNPL result);

/* --- Changing instances (6.9). --- */

SdaiAppInstance sdaiNearCopyInstance(SdaiAppInstance instance);
SdaiAppInstance sdaiFarCopyInstance(SdaiAppInstance instance, SdaiModel model);
void sdaiDeleteInstance(SdaiAppInstance instance);
void sdaiPutAttr(SdaiAppInstance instance, SdaiExplicitAttr attribute, SdaiPrimitiveType type, ...);
void sdaiPutAttrBN(SdaiAppInstance instance, SDAI_TEXT attributeName, SdaiPrimitiveType type, ...);
/* The attribute, the type and the value come `count` times. All are put, or none. An aggregate is
 * copied. */
void sdaiPutAttrs(SdaiAppInstance instance, SdaiInteger count, SdaiExplicitAttr attribute,
                  SdaiPrimitiveType type, ...);
void sdaiPutAttrsBN(SdaiAppInstance instance, SdaiInteger count, SDAI_TEXT attributeName,
                    SdaiPrimitiveType type, ...);
/* Takes what sdaiGetAllAttrs gives. An empty block unsets its attribute. One that cannot be read
 * leaves the value that it came from as it is, and is an error in place of any other. */
void sdaiPutAllAttrs(SdaiAppInstance instance, SdaiInteger count, SdaiADB *values);
void sdaiUnsetAttr(SdaiAppInstance instance, SdaiExplicitAttr attribute);
void sdaiUnsetAttrBN(SdaiAppInstance instance, SDAI_TEXT attributeName);
/* Gives the attribute a new, empty aggregate. */
SdaiAggr sdaiCreateAggr(SdaiAppInstance instance, SdaiExplicitAttr attribute);
SdaiAggr sdaiCreateAggrBN(SdaiAppInstance instance, SDAI_TEXT attributeName);
/* In every function that ends in ADB, the block's type path chooses among the aggregates of a
 * SELECT, and the new aggregate becomes the block's value. */
SdaiAggr sdaiCreateAggrADB(SdaiAppInstance instance, SdaiExplicitAttr attribute, SdaiADB block);
SdaiAggr sdaiCreateAggrADBBN(SdaiAppInstance instance, SDAI_TEXT attributeName, SdaiADB block);
/* A label for sdaiGetSessionId in any later session. The buffer has 256 bytes. */
SdaiString sdaiGetPersistentLabel(SdaiAppInstance instance, SdaiString buffer);
SdaiAppInstance sdaiGetSessionId(SdaiRep repository, SDAI_TEXT label);
/* Words for a person. The buffer has 1024 bytes. */
SdaiString sdaiGetDescription(SdaiAppInstance instance, SdaiString buffer);

/* --- Validating one instance (6.9.11 to 6.9.20, 6.18.3). --- */

SdaiLogical sdaiValidateWhereRule(SdaiAppInstance instance, SdaiWhereRule rule);
/* "wr1" is that of the most specific entity that has one. "entity.wr1" and "type.wr1" choose. */
SdaiLogical sdaiValidateWhereRuleBN(SdaiAppInstance instance, SDAI_TEXT label);
/* Each of these appends the attributes that fail. */
SdaiBoolean sdaiValidateRequiredAttrs(SdaiAppInstance instance, SdaiNPL list);
SdaiBoolean sdaiValidateInverseAttrs(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateAttrTypes(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateAggrSizes(SdaiAppInstance instance, SdaiNPL list);
SdaiBoolean sdaiValidateAggrUni(SdaiAppInstance instance, SdaiNPL list);
SdaiBoolean sdaiValidateArrayNotOptional(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateStringWidth(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateBinaryWidth(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateRealPrecision(SdaiAppInstance instance, SdaiNPL list);
SdaiLogical sdaiValidateTypePath(SdaiAppInstance instance, SdaiNPL list);

/* --- Any aggregate (6.10, 6.11). --- */

SdaiInteger sdaiGetMemberCount(SdaiAggr aggregate);
SdaiBoolean sdaiIsMember(SdaiAggr aggregate, SdaiPrimitiveType type, ...);
/* A bound of ? gives sdaiVA_NSET. */
SdaiInteger sdaiGetLowerBound(SdaiAggr aggregate);
SdaiInteger sdaiGetUpperBound(SdaiAggr aggregate);
/* The iterator is before the first member, so sdaiNext comes next. */
SdaiIterator sdaiCreateIterator(SdaiAggr aggregate);
void sdaiDeleteIterator(SdaiIterator iterator);
void sdaiBeginning(SdaiIterator iterator);
/* Moves on, and returns whether it is at a member. If the current one has been deleted, or removed
 * by other means than this iterator, it moves to the one that followed. */
SdaiBoolean sdaiNext(SdaiIterator iterator);
void *sdaiGetAggrByIterator(SdaiIterator iterator, SdaiPrimitiveType type, void *value);
SdaiInteger sdaiGetAggrElementBoundByItr(SdaiIterator iterator);
void sdaiPutAggrByIterator(SdaiIterator iterator, SdaiPrimitiveType type, ...);
/* Replaces the current member with a new aggregate. */
SdaiAggr sdaiCreateNestedAggrByItr(SdaiIterator iterator);
SdaiAggr sdaiCreateNestedAggrByItrADB(SdaiIterator iterator, SdaiADB block);
/* Not for an array. The member that followed becomes the current one. */
void sdaiRemoveByIterator(SdaiIterator iterator);

/* --- Bags and sets (6.12). --- */

void sdaiAdd(SdaiUnorderedAggr aggregate, SdaiPrimitiveType type, ...);
SdaiAggr sdaiCreateNestedAggr(SdaiUnorderedAggr aggregate);
SdaiAggr sdaiCreateNestedAggrADB(SdaiUnorderedAggr aggregate, SdaiADB block);
void sdaiRemove(SdaiUnorderedAggr aggregate, SdaiPrimitiveType type, ...);

/* --- Arrays and lists (6.13, 6.14). A list is indexed from 1, and an array as it is declared. ---
 */

void *sdaiGetAggrByIndex(SdaiOrderedAggr aggregate, SdaiAggrIndex index, SdaiPrimitiveType type,
                         void *value);
SdaiInteger sdaiGetAggrElementBoundByIndex(SdaiOrderedAggr aggregate, SdaiAggrIndex index);
void sdaiEnd(SdaiIterator iterator);
SdaiBoolean sdaiPrevious(SdaiIterator iterator);
void sdaiPutAggrByIndex(SdaiOrderedAggr aggregate, SdaiAggrIndex index, SdaiPrimitiveType type,
                        ...);
/* Replaces a member with a new aggregate. */
SdaiAggr sdaiCreateNestedAggrByIndex(SdaiOrderedAggr aggregate, SdaiAggrIndex index);
SdaiAggr sdaiCreateNestedAggrByIndexADB(SdaiOrderedAggr aggregate, SdaiAggrIndex index,
                                        SdaiADB block);

/* --- Arrays (6.15, 6.16). --- */

SdaiBoolean sdaiTestArrayByIndex(SdaiArray array, SdaiAggrIndex index);
SdaiBoolean sdaiTestArrayByItr(SdaiIterator iterator);
SdaiInteger sdaiGetLowerIndex(SdaiArray array);
SdaiInteger sdaiGetUpperIndex(SdaiArray array);
void sdaiUnsetArrayByIndex(SdaiArray array, SdaiAggrIndex index);
void sdaiUnsetArrayByItr(SdaiIterator iterator);
/* These two are for an array whose bounds are expressions. */
void sdaiReindexArray(SdaiArray array);
void sdaiResetArrayIndex(SdaiArray array, SdaiAggrIndex lower, SdaiAggrIndex upper);

/* --- Lists (6.17). --- */

void sdaiInsertBefore(SdaiIterator iterator, SdaiPrimitiveType type, ...);
void sdaiInsertAfter(SdaiIterator iterator, SdaiPrimitiveType type, ...);
/* The new member gets this index, which is at most one past the last. */
void sdaiInsertByIndex(SdaiList list, SdaiAggrIndex index, SdaiPrimitiveType type, ...);
SdaiAggr sdaiInsertNestedAggrBefore(SdaiIterator iterator);
SdaiAggr sdaiInsertNestedAggrBeforeADB(SdaiIterator iterator, SdaiADB block);
SdaiAggr sdaiInsertNestedAggrAfter(SdaiIterator iterator);
SdaiAggr sdaiInsertNestedAggrAfterADB(SdaiIterator iterator, SdaiADB block);
SdaiAggr sdaiInsertNestedAggrByIndex(SdaiList list, SdaiAggrIndex index);
SdaiAggr sdaiInsertNestedAggrByIndexADB(SdaiList list, SdaiAggrIndex index, SdaiADB block);
void sdaiRemoveByIndex(SdaiList list, SdaiAggrIndex index);

#ifdef __cplusplus
}
#endif

#undef SDAI_TEXT
#undef SDAI_TEXTS

#endif
