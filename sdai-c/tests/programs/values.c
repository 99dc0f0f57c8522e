/* Attributes, conversions, blocks, and how long what is read lasts. */

#include "check.h"

static void simple_types(SdaiInstance sample) {
    SdaiAttr size = sdaiGetAttrDefinitionBN("lab", "sample", "SIZE");
    SdaiInteger integer = 0;
    SdaiNumber number = 0;
    SdaiLogical logical = 0;
    SdaiBinary bits = NULL;
    FAILS_AND(sdaiVA_NSET, sdaiGetAttr(sample, size, sdaiINTEGER, &integer) == NULL);
    DO(sdaiPutAttr(sample, size, sdaiINTEGER, -5000000000L));
    CHECK(sdaiGetAttr(sample, size, sdaiINTEGER, &integer) == &integer && integer == -5000000000L);
    CHECK(sdaiGetAttrBN(sample, "Size", sdaiNUMBER, &number) && number == -5e9);
    FAILS(sdaiVT_NVLD, sdaiPutAttr(sample, size, sdaiREAL, 1.5));
    FAILS(sdaiVT_NVLD, sdaiPutAttr(sample, size, sdaiSTRING, "1"));
    FAILS(sdaiVT_NVLD, sdaiPutAttr(sample, size, sdaiNOTYPE));
    FAILS(sdaiVT_NVLD, sdaiGetAttr(sample, size, (SdaiPrimitiveType)99, &integer));
    FAILS(sdaiVA_NVLD, sdaiGetAttr(sample, size, sdaiINTEGER, NULL));
    FAILS(sdaiAT_NDEF, sdaiTestAttr(new_part("other", 1), size));
    CHECK(sdaiTestAttr(sample, size));
    DO(sdaiUnsetAttr(sample, size));
    CHECK(!sdaiTestAttrBN(sample, "size"));
    DO(sdaiPutAttr(sample, size, sdaiREAL, 6.0));

    DO(sdaiPutAttrBN(sample, "ratio", sdaiINTEGER, 2L));
    CHECK(sdaiGetAttrBN(sample, "ratio", sdaiINTEGER, &integer) && integer == 2);
    DO(sdaiPutAttrBN(sample, "amount", sdaiREAL, 0.25F));
    CHECK(real_of(sample, "amount") == 0.25);
    FAILS(sdaiVT_NVLD, sdaiGetAttrBN(sample, "amount", sdaiINTEGER, &integer));

    DO(sdaiPutAttrsBN(sample, 2, "done", sdaiLOGICAL, sdaiTRUE, "known", sdaiLOGICAL, sdaiUNKNOWN));
    CHECK(sdaiGetAttrBN(sample, "done", sdaiLOGICAL, &logical) && logical == sdaiTRUE);
    CHECK(sdaiGetAttrBN(sample, "known", sdaiLOGICAL, &logical) && logical == sdaiUNKNOWN);
    FAILS(sdaiVT_NVLD, sdaiGetAttrBN(sample, "known", sdaiBOOLEAN, &logical));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "done", sdaiBOOLEAN, sdaiUNKNOWN));

    DO(sdaiPutAttrBN(sample, "code", sdaiSTRING, "Größe"));
    CHECK(has_text(sample, "code", sdaiSTRING, "Größe"));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "code", sdaiSTRING, (SdaiString)0));
    DO(sdaiPutAttrBN(sample, "surface", sdaiENUM, "PAINTED"));
    CHECK(has_text(sample, "surface", sdaiENUM, "painted"));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "surface", sdaiENUM, "gilded"));

    DO(sdaiPutAttrBN(sample, "mask", sdaiBINARY, "10000001"));
    CHECK(sdaiGetAttrBN(sample, "mask", sdaiINTEGER, &integer) && integer == 129);
    DO(sdaiPutAttrBN(sample, "mask", sdaiINTEGER, 5L));
    CHECK(sdaiGetAttrBN(sample, "mask", sdaiBINARY, &bits) && !strcmp((char *)bits, "00000101"));
    CHECK(bits[0] == sdaiBIT0 && bits[7] == sdaiBIT1);
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "mask", sdaiBINARY, "012"));

    CHECK(sdaiGetAttrBoundBN(sample, "code") == 6 && sdaiGetAttrBoundBN(sample, "mask") == 8);
    CHECK(sdaiGetAttrBound(sample, sdaiGetAttrDefinitionBN("lab", "sample", "ratio")) == 20);
    DO(sdaiUnsetAttrBN(sample, "size"));
    FAILS_AND(sdaiVA_NSET, sdaiGetAttrBoundBN(sample, "code") == -1);
}

static void blocks(SdaiInstance sample) {
    SdaiString path[] = {"Measure", "WEIGHT"};
    SdaiADB block;
    SdaiADB read;
    SdaiReal real = 0;
    SdaiInteger count = -1;
    CHECK(read = sdaiCreateEmptyADB());
    CHECK(sdaiGetADBType(read) == sdaiNOTYPE && sdaiGetADBTypePath(read, &count) && count == 0);
    FAILS(sdaiVA_NSET, sdaiGetADBValue(read, sdaiREAL, &real));
    FAILS(sdaiVT_NVLD, sdaiCreateADB(sdaiADB, read));
    CHECK(sdaiGetAttrBN(sample, "done", sdaiADB, &read) && sdaiGetADBType(read) == sdaiBOOLEAN);
    CHECK(sdaiGetAttrBN(sample, "known", sdaiADB, read) && sdaiGetADBType(read) == sdaiLOGICAL);

    CHECK(block = sdaiCreateADB(sdaiREAL, 2.5));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "choice", sdaiADB, block));
    DO(sdaiPutADBTypePath(block, 2, path));
    DO(sdaiPutAttrBN(sample, "choice", sdaiADB, block));
    CHECK(sdaiGetAttrBN(sample, "choice", sdaiADB, &read) && has_path(read, "weight"));
    CHECK(sdaiGetADBValue(read, sdaiREAL, &real) == &real && real == 2.5);
    CHECK(real_of(sample, "choice") == 2.5);
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "choice", sdaiADB, typed(block, "label")));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(sample, "choice", sdaiADB, typed(block, "absent")));
    FAILS(sdaiVA_NVLD, sdaiPutADBTypePath(block, -1, path));

    /* Only one type of the select can hold each of these. */
    DO(sdaiPutAttrBN(sample, "choice", sdaiSTRING, "text"));
    CHECK(sdaiGetAttrBN(sample, "choice", sdaiADB, &read) && has_path(read, "label"));
    DO(sdaiPutAttrBN(sample, "choice", sdaiBOOLEAN, sdaiTRUE));
    CHECK(sdaiGetAttrBN(sample, "choice", sdaiADB, &read) && sdaiGetADBType(read) == sdaiBOOLEAN);
    DO(sdaiPutADBValue(block, sdaiINSTANCE, new_part("chosen", 1)));
    DO(sdaiPutAttrBN(sample, "choice", sdaiADB, typed(block, "anything")));
    CHECK(is_named(follow(sample, "choice"), "chosen"));

    DO(sdaiUnsetADB(block));
    FAILS(sdaiVA_NSET, sdaiPutAttrBN(sample, "choice", sdaiADB, block));
    DO(sdaiDeleteADB(block));
    CHECK(sdaiCreateEmptyADB() != block);
    FAILS_AND(sdaiAB_NEXS, sdaiGetADBType(block) == sdaiNOTYPE);
    FAILS(sdaiAB_NEXS, sdaiGetAttrBN(sample, "done", sdaiADB, &block));
}

static void put_as(SdaiInstance sample, SdaiString outer, SdaiString inner) {
    SdaiString path[] = {outer, inner};
    SdaiADB block = sdaiCreateADB(sdaiREAL, 2.0);
    sdaiPutADBTypePath(block, 2, path);
    sdaiPutAttrBN(sample, "choice", sdaiADB, block);
}

static void type_paths(void) {
    SdaiInstance sample = sdaiCreateInstanceBN(model, "sample");
    SdaiADB read = sdaiCreateEmptyADB();
    FAILS(sdaiVT_NVLD, put_as(sample, "distance", "weight"));
    FAILS(sdaiVT_NVLD, put_as(sample, "distance", "span"));
    FAILS(sdaiVT_NVLD, put_as(sample, "distance", "measure"));
    CHECK(!sdaiTestAttrBN(sample, "choice"));
    DO(put_as(sample, "span", "distance"));
    CHECK(sdaiGetAttrBN(sample, "choice", sdaiADB, read) && has_path(read, "span"));
}

static void block_off_the_stack(SdaiInstance sample) {
    static SdaiADB kept;
    kept = sdaiCreateEmptyADB();
    CHECK(sdaiGetAttrBN(sample, "done", sdaiADB, &kept) && sdaiGetADBType(kept) == sdaiBOOLEAN);
}

static void several_with_one_unset(void) {
    SdaiInstance part = sdaiCreateInstanceBN(model, "bought");
    SdaiString name = NULL;
    SdaiString supplier = NULL;
    SdaiReal mass = -1;
    sdaiPutAttrBN(part, "name", sdaiSTRING, "last");
    FAILS(sdaiVA_NSET, sdaiGetAttrsBN(part, 3, "mass", sdaiREAL, &mass, "supplier", sdaiSTRING,
                                      &supplier, "name", sdaiSTRING, &name));
    CHECK(mass == -1 && supplier == NULL && name && !strcmp(name, "last"));
    FAILS(sdaiAT_NDEF, sdaiGetAttrsBN(part, 2, "mass", sdaiREAL, &mass, "none", sdaiREAL, &mass));
}

static void dangling(void) {
    SdaiModel read = sdaiAccessModel(sdaixReadFile(repository, "read", "faulty.stp", NULL), sdaiRW);
    SdaiInstance kit = first(sdaiGetEntityExtentBN(read, "kit"));
    SdaiInstance manual = sdaiNullId;
    SdaiInteger count = 0;
    SdaiADB *all = sdaiGetAllAttrs(kit, &count);
    CHECK(count == 2 && sdaiGetADBType(all[1]) == sdaiINSTANCE);
    FAILS(sdaiEI_NEXS, sdaiGetADBValue(all[1], sdaiINSTANCE, &manual));
    DO(sdaiPutAllAttrs(kit, count, all));
    CHECK(sdaiTestAttrBN(kit, "manual"));
    FAILS(sdaiEI_NEXS, sdaiPutAttrBN(sdaiCreateInstanceBN(read, "kit"), "manual", sdaiADB, all[1]));
    DO(sdaiUnsetADB(all[1]));
    DO(sdaiPutAllAttrs(kit, count, all));
    CHECK(!sdaiTestAttrBN(kit, "manual"));
}

static void several_at_once(SdaiInstance sample) {
    SdaiInstance part = sdaiCreateInstanceBN(model, "bought");
    SdaiAttr name = sdaiGetAttrDefinition(sdaiGetEntity(model, "bought"), "name");
    SdaiAttr mass = sdaiGetAttrDefinition(sdaiGetEntity(model, "part"), "mass");
    SdaiString texts[2];
    SdaiReal real = 0;
    SdaiInteger count = 0;
    SdaiADB *all;
    SdaiList path = sdaiCreateAggrBN(sample, "path");
    SdaiInstance twin = sdaiCreateInstanceBN(model, "sample");
    DO(sdaiPutAttrs(part, 2, mass, sdaiREAL, 3.0, name, sdaiSTRING, "pin"));
    FAILS(sdaiVT_NVLD, sdaiPutAttrs(part, 2, mass, sdaiREAL, 4.0, name, sdaiINTEGER, 1L));
    DO(sdaiGetAttrs(part, 2, name, sdaiSTRING, &texts[0], mass, sdaiREAL, &real));
    CHECK(real == 3.0 && !strcmp(texts[0], "pin"));
    DO(sdaiGetAttrsBN(sample, 2, "code", sdaiSTRING, &texts[0], "surface", sdaiENUM, &texts[1]));
    for (int more = 0; more < 254; more++) {
        is_named(part, "pin");
    }
    CHECK(!strcmp(texts[0], "Größe") && !strcmp(texts[1], "painted"));

    /* More doubles than there are registers for them. */
    DO(sdaiPutAttrs(part, 9, mass, sdaiREAL, 1., mass, sdaiREAL, 2., mass, sdaiREAL, 3., mass,
                    sdaiREAL, 4., mass, sdaiREAL, 5., mass, sdaiREAL, 6., mass, sdaiREAL, 7., mass,
                    sdaiREAL, 8., mass, sdaiREAL, 9.));
    CHECK(real_of(part, "mass") == 9);

    sdaiInsertByIndex(path, 1, sdaiINTEGER, 4L);
    CHECK((all = sdaiGetAllAttrs(sample, &count)) && count == 11);
    CHECK(sdaiGetADBType(all[0]) == sdaiNOTYPE && sdaiGetADBType(all[10]) == sdaiAGGR);
    DO(sdaiPutAllAttrs(twin, count, all));
    CHECK(has_text(twin, "mask", sdaiBINARY, "00000101") && members(twin, "path") != path);
    CHECK(sdaiIsMember(members(twin, "path"), sdaiINTEGER, 4L));
    DO(sdaiPutAllAttrs(sample, count, all));
    CHECK(members(sample, "path") == path);
    FAILS(sdaiAT_NVLD, sdaiPutAllAttrs(twin, 3, all));
    FAILS(sdaiVT_NVLD, sdaiPutAttrBN(twin, "path", sdaiAGGR, path));

    part = sdaiCreateInstanceBN(model, "feather");
    for (int more = 0; more < 256; more++) {
        all = sdaiGetAllAttrs(part, &count);
    }
    CHECK(count == 2 && sdaiGetADBType(all[1]) == sdaiNOTYPE);
    sdaiPutADBValue(all[0], sdaiSTRING, "down");
    DO(sdaiPutAllAttrs(part, count, all));
    CHECK(is_named(part, "down") && real_of(part, "mass") == 0.5);
}

static void derived(void) {
    SdaiInstance part = new_part("beam", 12);
    SdaiInstance corner;
    SdaiList multiples = members(part, "multiples");
    SdaiIterator iterator = sdaiCreateIterator(multiples);
    SdaiBoolean heavy = sdaiFALSE;
    SdaiReal real = 0;
    CHECK(sdaiGetAttrBN(part, "heavy", sdaiBOOLEAN, &heavy) && heavy);
    FAILS(sdaiAT_NVLD, sdaiPutAttrBN(part, "heavy", sdaiBOOLEAN, sdaiFALSE));
    CHECK(sdaiGetAggrByIndex(members(part, "corners"), 2, sdaiINSTANCE, &corner));
    CHECK(sdaiIsKindOfBN(corner, "point") && real_of(corner, "twice") == -24);

    DO(sdaiPutAttrBN(part, "mass", sdaiREAL, 1.0));
    CHECK(sdaiGetMemberCount(multiples) == 2 && sdaiIsMember(multiples, sdaiINTEGER, 24L));
    DO(sdaiEnd(iterator));
    CHECK(sdaiPrevious(iterator) && sdaiGetAggrByIterator(iterator, sdaiREAL, &real) && real == 24);
    CHECK(sdaiGetAggrByIndex(members(part, "multiples"), 2, sdaiREAL, &real) && real == 2);
    FAILS(sdaiIX_NVLD, sdaiGetAggrByIndex(multiples, 0, sdaiREAL, &real));
    FAILS(sdaiAI_NVLD, sdaiRemoveByIndex(multiples, 1));
    DO(sdaiDeleteNPL(multiples));
    FAILS(sdaiAI_NEXS, sdaiNext(iterator));
}

static void inverse(void) {
    SdaiInstance part = new_part("shim", 1);
    SdaiInstance kit = sdaiCreateInstanceBN(model, "kit");
    SdaiInstance booklet = sdaiCreateInstanceBN(model, "booklet");
    SdaiNPL kits = members(part, "kits");
    CHECK(sdaiGetMemberCount(kits) == 0 && sdaiGetMemberCount(members(booklet, "about")) == 0);
    sdaiAdd(sdaiCreateAggrBN(kit, "parts"), sdaiINSTANCE, part);
    sdaiPutAttrBN(kit, "manual", sdaiINSTANCE, booklet);
    CHECK(sdaiGetMemberCount(kits) == 0);
    CHECK(kits = members(part, "kits"));
    CHECK(members(part, "kits") == kits && take_only(kits) == kit);
    CHECK(first(members(part, "kits")) == kit);
    CHECK(follow(booklet, "about") == kit && first(members(booklet, "about")) == kit);
}

int main(void) {
    SdaiInstance sample;
    begin();
    CHECK(sample = sdaiCreateInstance(model, sdaiGetEntity(model, "Sample")));
    simple_types(sample);
    blocks(sample);
    type_paths();
    block_off_the_stack(sample);
    several_at_once(sample);
    several_with_one_unset();
    dangling();
    derived();
    inverse();
    return end();
}
