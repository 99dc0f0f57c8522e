/* The dictionary, types, users, validation, scopes and files. */

#include "check.h"

static SdaiSchemaInstance all;
static SdaiNPL list;

static void types(void) {
    SdaiString names[] = {"Coated", "bought"};
    SdaiEntity part = sdaiGetEntity(model, "part");
    SdaiEntity bought = sdaiGetEntity(model, "bought");
    SdaiEntity both;
    SdaiNPL leaves = sdaiCreateNPL();
    SdaiInstance one;
    SdaiInstance root = first(members(sdaiGetSchema("sdai_parameter_data_schema"), "entities"));
    CHECK(is_named(part, "part") && first(members(bought, "supertypes")) == part);
    CHECK(is_named(follow(part, "parent_schema"), "lab"));
    CHECK(first(members(bought, "attributes")) == sdaiGetAttrDefinition(bought, "supplier"));
    CHECK(is_named(sdaiGetInstanceType(part), "entity_definition"));
    CHECK(sdaiIsSubtypeOf(bought, part) && !sdaiIsSubtypeOfBN("lab", "part", "bought"));
    CHECK(sdaiIsSDAISubtypeOf(bought, part) && !sdaiIsSDAISubtypeOf(root, part));
    CHECK(sdaiIsSDAISubtypeOfBN("lab", "part", "application_instance"));
    CHECK(sdaiIsDeqWithBN("lab", "point", "annex", "point") && !sdaiIsDeqWith(part, bought));
    FAILS(sdaiAT_NDEF, sdaiGetAttrDefinition(part, "supplier"));

    append(leaves, bought);
    append(leaves, sdaiGetEntity(model, "coated"));
    CHECK((both = sdaiGetComplexEntity(leaves)) && is_named(both, "bought+coated"));
    CHECK(sdaiGetComplexEntityBN("lab", 2, names) == both);
    CHECK(sdaiGetInstanceType(sdaiCreateComplexInstance(model, leaves)) == both);
    CHECK(one = sdaiCreateComplexInstanceBN(model, 2, names));
    CHECK(sdaiIsInstanceOf(one, both) && !sdaiIsInstanceOf(one, part));
    CHECK(sdaiIsInstanceOfBN(one, "coated+bought") && !sdaiIsInstanceOfBN(one, "bought"));
    CHECK(sdaiIsKindOf(one, part) && sdaiIsKindOf(one, both) && !sdaiIsKindOfBN(one, "feather"));
    CHECK(sdaiIsSDAIKindOf(one, part) && sdaiIsSDAIKindOfBN(one, "entity_instance"));
    CHECK(!sdaiIsSDAIKindOfBN(one, "sdai_instance") && sdaiIsSDAIKindOfBN(part, "sdai_instance"));
    CHECK(sdaiGetMemberCount(sdaiGetEntityExtent(model, both)) == 2);
    FAILS(sdaiED_NDEF, sdaiIsKindOfBN(one, "absent"));
    names[0] = "kit";
    FAILS(sdaiED_NVLD, sdaiCreateComplexInstanceBN(model, 2, names));
}

static void users(void) {
    SdaiInstance part = new_part("bolt", 1);
    SdaiInstance kit = sdaiCreateInstanceBN(model, "kit");
    SdaiAttr role = sdaiGetAttrDefinitionBN("lab", "kit", "parts");
    SdaiNPL domain = sdaiCreateNPL();
    append(domain, all);
    sdaiAdd(sdaiCreateAggr(kit, role), sdaiINSTANCE, part);
    CHECK(take_only(sdaiFindInstanceUsers(part, domain, list)) == kit);
    CHECK(take_only(sdaiFindInstanceUsedIn(part, role, domain, list)) == kit);
    CHECK(take_only(sdaiFindInstanceUsedInBN(part, "LAB.KIT.PARTS", domain, list)) == kit);
    CHECK(take_only(sdaiFindInstanceUsedInBN(part, "kit.parts", domain, list)) == kit);
    FAILS(sdaiAT_NDEF, sdaiFindInstanceUsedInBN(part, "other.kit.parts", domain, list));
    CHECK(take_only(sdaiFindInstanceRolesOf(part, domain, list)) == role);
    CHECK(is_named(take_only(sdaiFindInstanceTypeOf(kit, list)), "kit"));
    append(domain, model);
    FAILS(sdaiSI_NEXS, sdaiFindInstanceUsers(part, domain, list));
}

static int blames(SdaiLogical result, const char *attribute) {
    return result == sdaiFALSE && is_named(take_only(list), attribute);
}

static void populations(void) {
    SdaiEntity part = sdaiGetEntity(model, "part");
    SdaiGlobalRule few = first(members(sdaiGetSchema("lab"), "global_rules"));
    SdaiInstance bolt = new_part("bolt", 1);
    SdaiNPL clashing = sdaiCreateNPL();
    CHECK(sdaiValidateGlobalRule(all, few, list) == sdaiTRUE);
    CHECK(sdaiValidateUniqueness(all, first(members(part, "uniqueness_rules")), list) == sdaiTRUE);
    CHECK(sdaiValidateWhereRule(bolt, first(members(part, "where_rules"))) == sdaiTRUE);
    CHECK(sdaiValidateSchemaInstance(all) == sdaiTRUE && sdaiIsValidationCurrent(all));

    bolt = new_part("bolt", -1);
    CHECK(!sdaiIsValidationCurrent(all));
    CHECK(sdaiValidateWhereRuleBN(bolt, "Positive") == sdaiFALSE);
    CHECK(sdaiValidateWhereRuleBN(bolt, "label.filled") == sdaiTRUE);
    CHECK(sdaiValidateWhereRuleBN(new_part("", 1), "filled") == sdaiFALSE);
    FAILS_AND(sdaiRU_NDEF, sdaiValidateWhereRuleBN(bolt, "absent") == sdaiUNKNOWN);
    CHECK(sdaiValidateGlobalRuleBN(all, "FEW", list) == sdaiFALSE);
    CHECK(has_text(take_only(list), "label", sdaiSTRING, "most"));
    CHECK(sdaiValidateUniquenessBN(all, "part", "once", clashing) == sdaiFALSE);
    CHECK(sdaiIsMember(clashing, sdaiINSTANCE, bolt));
    FAILS(sdaiRU_NDEF, sdaiValidateUniqueness(all, few, list));
}

static void instances(void) {
    SdaiInstance sample = sdaiCreateInstanceBN(model, "sample");
    SdaiInstance shelf = sdaiCreateInstanceBN(model, "shelf");
    SdaiList path = sdaiCreateAggrBN(sample, "path");
    for (int more = 0; more < 4; more++) {
        sdaiInsertByIndex(path, 1, sdaiINTEGER, 1L);
    }
    sdaiPutAttrsBN(sample, 4, "size", sdaiINTEGER, 1L, "code", sdaiSTRING, "ab", "mask", sdaiBINARY,
                   "1", "ratio", sdaiREAL, 1.0);
    sdaiCreateAggrBN(shelf, "slots");
    CHECK(sdaiValidateRequiredAttrs(sample, list) &&
          sdaiValidateTypePath(sample, list) == sdaiTRUE);
    CHECK(blames(sdaiValidateRequiredAttrs(sdaiCreateInstanceBN(model, "point"), list), "x"));
    CHECK(blames(sdaiValidateInverseAttrs(sdaiCreateInstanceBN(model, "booklet"), list), "about"));
    CHECK(blames(sdaiValidateAggrSizes(sample, list), "path"));
    CHECK(blames(sdaiValidateAggrUni(sample, list), "path"));
    CHECK(blames(sdaiValidateArrayNotOptional(shelf, list), "slots"));
    CHECK(blames(sdaiValidateStringWidth(sample, list), "code"));
    CHECK(blames(sdaiValidateBinaryWidth(sample, list), "mask"));
    CHECK(blames(sdaiValidateRealPrecision(sample, list), "ratio"));
    FAILS(sdaiAI_NVLD, sdaiValidateAggrSizes(sample, path));
}

static void files(void) {
    SdaiModel read;
    SdaiInstance sample;
    SdaiInstance kit;
    CHECK(read = sdaiAccessModel(sdaixReadFile(repository, "faulty", "faulty.stp", NULL), sdaiRO));
    CHECK((sample = first(sdaiGetEntityExtentBN(read, "sample"))) &&
          sdaixGetInstanceNumber(sample) == 7);
    CHECK(blames(sdaiValidateAttrTypes(sample, list), "subject"));
    CHECK(blames(sdaiValidateTypePath(sample, list), "choice"));
    CHECK(blames(sdaiValidateReferenceDomain(all, sample, list), "subject"));
    CHECK(kit = first(sdaiGetEntityExtentBN(read, "kit")));
    FAILS(sdaiEI_NEXS, first(members(kit, "parts")));

    DO(sdaixWriteFile(model, "written.stp"));
    CHECK(read = sdaiAccessModel(sdaixReadFile(repository, "again", "written.stp", "lab"), sdaiRO));
    CHECK(is_named(first(sdaiGetEntityExtentBN(read, "part")), "bolt"));
    FAILS(sdaiSY_ERR, sdaixReadFile(repository, "absent", "absent.stp", NULL));
}

static void scopes(void) {
    SdaiInstance owner = new_part("owner", 1);
    SdaiInstance inner = new_part("inner", 1);
    SdaiInstance spare = new_part("spare", 1);
    SdaiModel other = sdaiAccessModel(sdaiCreateModelBN(repository, "other", "lab"), sdaiRW);
    SdaiScope scope;
    SdaiScope copy;
    SdaiSet exports;
    FAILS(sdaiSC_NEXS, sdaiGetScope(owner));
    FAILS(sdaiEI_NEXS, sdaiGetOwnedScopeInstances(owner));
    DO(sdaiAddToScope(owner, inner));
    DO(sdaiAddToScope(owner, spare));
    CHECK(sdaiIsScopeOwner(owner) && (scope = sdaiGetScope(owner)));
    CHECK(follow(scope, "owner") == owner && sdaiGetScopeOwner(inner) == owner);
    DO(sdaiRemoveFromScope(scope, spare));
    CHECK(sdaiGetMemberCount(sdaiGetOwnedScopeInstances(owner)) == 1);

    sdaiPutAttrBN(sdaiCreateInstanceBN(model, "sample"), "subject", sdaiINSTANCE, inner);
    CHECK(sdaiValidateScopeReferenceRestrictions(owner) == sdaiFALSE);
    CHECK(exports = sdaiGetExportList(owner));
    DO(sdaiAddToExportList(scope, inner));
    CHECK(first(exports) == inner && sdaiValidateScopeReferenceRestrictions(owner) == sdaiTRUE);
    DO(sdaiRemoveFromExportList(scope, inner));
    FAILS(sdaiEI_NEXP, sdaiRemoveFromExportList(scope, inner));

    CHECK((copy = sdaiScopedCopyInSameModel(scope)) && follow(copy, "owner") != owner);
    CHECK(copy = sdaiScopedCopyToOtherModel(scope, other));
    CHECK(sdaiGetInstanceModel(first(members(copy, "owned"))) == other);
    DO(sdaiScopedDelete(scope));
    FAILS(sdaiSC_NEXS, sdaiScopedDelete(scope));
    FAILS(sdaiEI_NEXS, sdaiGetScopeOwner(inner));
}

int main(void) {
    begin();
    list = sdaiCreateNPL();
    all = sdaiCreateSchemaInstanceBN("all", "lab", repository);
    sdaiAddModel(all, model);
    populations();
    types();
    users();
    instances();
    files();
    scopes();
    return end();
}
