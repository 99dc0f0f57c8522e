/* The variadic functions, which stable Rust cannot define.
 *
 * Each hands its fixed arguments and the list of the rest to sdai_private_NAME in Rust, which draws
 * from that list through the four functions below. variadic.rs exports them under their names. */

#include <stdarg.h>

#include "sdai.h"

int sdai_next_int(va_list *rest) { return va_arg(*rest, int); }
long sdai_next_long(va_list *rest) { return va_arg(*rest, long); }
double sdai_next_double(va_list *rest) { return va_arg(*rest, double); }
void *sdai_next_pointer(va_list *rest) { return va_arg(*rest, void *); }

#define SPREAD(...) __VA_ARGS__

#define PROCEDURE(name, parameters, arguments, last)                                               \
    void sdai_private_##name(SPREAD parameters, va_list *rest);                                    \
    void sdai_variadic_##name(SPREAD parameters, ...) {                                            \
        va_list rest;                                                                              \
        va_start(rest, last);                                                                      \
        sdai_private_##name(SPREAD arguments, &rest);                                              \
        va_end(rest);                                                                              \
    }

#define FUNCTION(type, name, parameters, arguments, last)                                          \
    type sdai_private_##name(SPREAD parameters, va_list *rest);                                    \
    type sdai_variadic_##name(SPREAD parameters, ...) {                                            \
        va_list rest;                                                                              \
        va_start(rest, last);                                                                      \
        type returned = sdai_private_##name(SPREAD arguments, &rest);                              \
        va_end(rest);                                                                              \
        return returned;                                                                           \
    }

/* Those that take a target, and then a value after its type. */
#define PUT(name) PROCEDURE(name, (SdaiId target, SdaiPrimitiveType type), (target, type), type)
#define PUT_AT(name, Place)                                                                        \
    PROCEDURE(name, (SdaiId target, Place at, SdaiPrimitiveType type), (target, at, type), type)
#define PUT_MANY(name, Place)                                                                      \
    PROCEDURE(name, (SdaiId target, SdaiInteger count, Place at, SdaiPrimitiveType type),          \
              (target, count, at, type), type)
#define GET_MANY(name, Place)                                                                      \
    PROCEDURE(name,                                                                                \
              (SdaiId target, SdaiInteger count, Place at, SdaiPrimitiveType type, void *to),      \
              (target, count, at, type, to), to)

PUT(Add)
PUT(InsertAfter)
PUT(InsertBefore)
PUT(PutADBValue)
PUT(PutAggrByIterator)
PUT(Remove)
PUT_AT(InsertByIndex, SdaiAggrIndex)
PUT_AT(PutAggrByIndex, SdaiAggrIndex)
PUT_AT(PutAttr, SdaiAttr)
PUT_AT(PutAttrBN, SdaiString)
PUT_MANY(PutAttrs, SdaiAttr)
PUT_MANY(PutAttrsBN, SdaiString)
GET_MANY(GetAttrs, SdaiAttr)
GET_MANY(GetAttrsBN, SdaiString)
FUNCTION(SdaiADB, CreateADB, (SdaiPrimitiveType type), (type), type)
FUNCTION(SdaiBoolean, IsMember, (SdaiAggr target, SdaiPrimitiveType type), (target, type), type)
FUNCTION(SdaiInteger, Query,
         (SdaiQuerySourceType type, SdaiString criteria, SdaiInstance entity, SdaiNPL result),
         (type, criteria, entity, result), result)
