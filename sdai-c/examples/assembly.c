/* Prints the assembly tree of a STEP model, and renames a product. It uses only the standard.
 *
 *   assembly REPOSITORY MODEL [OLD-NAME NEW-NAME] */

#include <sdai.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USAGE "next_assembly_usage_occurrence"
#define MAX_DEPTH 100

/* The models in which to look for the users of an instance. */
static SdaiNPL domain;

static SdaiInstance follow(SdaiInstance instance, SdaiString attribute) {
    SdaiInstance target = sdaiNullId;
    sdaiGetAttrBN(instance, attribute, sdaiINSTANCE, &target);
    return target;
}

static SdaiString name_of(SdaiInstance product) {
    SdaiString name = "?";
    sdaiGetAttrBN(product, "name", sdaiSTRING, &name);
    return name;
}

static SdaiInstance next(SdaiIterator iterator) {
    SdaiInstance member = sdaiNullId;
    if (sdaiNext(iterator)) {
        sdaiGetAggrByIterator(iterator, sdaiINSTANCE, &member);
    }
    return member;
}

static SdaiNPL users(SdaiInstance instance, SdaiString role) {
    return sdaiFindInstanceUsedInBN(instance, role, domain, sdaiCreateNPL());
}

static void print_tree(SdaiInstance definition, int depth) {
    SdaiNPL usages = users(definition, USAGE ".relating_product_definition");
    SdaiIterator iterator = sdaiCreateIterator(usages);
    SdaiInstance usage;
    printf("%*s%s\n", 2 * depth, "",
           name_of(follow(follow(definition, "formation"), "of_product")));
    while (depth < MAX_DEPTH && (usage = next(iterator))) {
        print_tree(follow(usage, "related_product_definition"), depth + 1);
    }
    sdaiDeleteIterator(iterator);
    sdaiDeleteNPL(usages);
}

static void print_trees(SdaiModel model) {
    SdaiIterator iterator = sdaiCreateIterator(sdaiGetEntityExtentBN(model, "product_definition"));
    SdaiInstance definition;
    while ((definition = next(iterator))) {
        SdaiNPL parents = users(definition, USAGE ".related_product_definition");
        if (sdaiGetMemberCount(parents) == 0) {
            print_tree(definition, 0);
        }
        sdaiDeleteNPL(parents);
    }
    sdaiDeleteIterator(iterator);
}

static int rename_products(SdaiModel model, const char *old_name, SdaiString new_name) {
    SdaiIterator iterator = sdaiCreateIterator(sdaiGetEntityExtentBN(model, "product"));
    SdaiInstance product;
    int count = 0;
    while ((product = next(iterator))) {
        if (strcmp(name_of(product), old_name) == 0) {
            sdaiPutAttrBN(product, "name", sdaiSTRING, new_name);
            count++;
        }
    }
    sdaiDeleteIterator(iterator);
    return count;
}

/* The default handler has said by now what went wrong. */
static void stop_on_error(SdaiSession session) {
    if (sdaiErrorQuery() != sdaiNO_ERR) {
        sdaiCloseSession(session);
        exit(1);
    }
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 5) {
        fputs("usage: assembly REPOSITORY MODEL [OLD-NAME NEW-NAME]\n", stderr);
        return 2;
    }
    SdaiSession session = sdaiOpenSession();
    SdaiRep repository = sdaiOpenRepositoryBN(session, argv[1]);
    stop_on_error(session);
    SdaiTrx transaction = sdaiStartTrx(session, sdaiRW);
    SdaiModel model = sdaiAccessModelBN(repository, argv[2], sdaiRW);
    stop_on_error(session);

    /* The abort takes this schema instance away again. */
    SdaiSchema schema = follow(model, "underlying_schema");
    SdaiSchemaInstance searched = sdaiCreateSchemaInstance("assembly search", schema, repository);
    sdaiAddModel(searched, model);
    domain = sdaiCreateNPL();
    sdaiInsertByIndex(domain, 1, sdaiINSTANCE, searched);
    print_trees(model);
    sdaiBreakTrx(transaction, sdaiABORT);

    int renamed = argc == 5 ? rename_products(model, argv[3], argv[4]) : 0;
    stop_on_error(session);
    sdaiEndTrx(transaction, sdaiCOMMIT);
    stop_on_error(session);
    printf("products renamed: %d\n", renamed);
    sdaiCloseSession(session);
    return 0;
}
