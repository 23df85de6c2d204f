/*
 * Input and output for stored types. A value is a varlena of portable bytes that start with a
 * format version (core/base/bytes.h); the same bytes are its binary form, sent by
 * creditmat_stored_send. Types too large to read by eye use base64 as their text form, written by
 * creditmat_stored_out.
 */
#ifndef CMPG_STORED_H
#define CMPG_STORED_H

#include "pg/common/call.h"

#include "core/base/bytes.h"

/* The largest value whose text form still fits the server's 1 GB. */
#define CMPG_MAX_STORED_BYTES ((size_t)700 * 1024 * 1024)

/* Reads a whole value and checks all of it. */
typedef cm_status (*cmpg_validator)(cm_context *ctx, cm_reader *reader);

/* Detoasts if need be. */
cm_reader cmpg_stored_reader(Datum datum);

/* A varlena of `length` bytes and a writer at its start. */
Datum cmpg_stored_create(size_t length, cm_writer *writer);

/* The same for an aggregate's serial function. Only cmpg_stored_reader may read the result. */
Datum cmpg_partial_state_create(FunctionCallInfo fcinfo, size_t length, cm_writer *writer);

/* The bodies of a type's receive function and of its base64 input function. */
Datum cmpg_stored_receive(FunctionCallInfo fcinfo, const char *type_name, cmpg_validator validate);
Datum cmpg_stored_input(FunctionCallInfo fcinfo, const char *type_name, cmpg_validator validate);

/* Runs an input function's body so that PostgreSQL 16 and later get its errors as soft errors. */
Datum cmpg_soft_input(FunctionCallInfo fcinfo, PGFunction body);

/* Defines type_in and type_recv for a type whose text form is base64. */
#define CMPG_STORED_INPUTS(type, validate)                                                         \
    static Datum parse_##type(FunctionCallInfo fcinfo)                                             \
    {                                                                                              \
        return cmpg_stored_input(fcinfo, #type, validate);                                         \
    }                                                                                              \
    CMPG_FUNCTION(type##_in)                                                                       \
    {                                                                                              \
        return cmpg_soft_input(fcinfo, parse_##type);                                              \
    }                                                                                              \
    CMPG_FUNCTION(type##_recv)                                                                     \
    {                                                                                              \
        return cmpg_stored_receive(fcinfo, #type, validate);                                       \
    }

#endif
