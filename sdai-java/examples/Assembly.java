import java.util.HashSet;
import java.util.Set;
import sdai4j.SAutomotive_design.CProduct_definition_relationship;
import sdai4j.SAutomotive_design.ENext_assembly_usage_occurrence;
import sdai4j.SAutomotive_design.EProduct;
import sdai4j.SAutomotive_design.EProduct_definition;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.AEntity;
import sdai4j.lang.EEntity;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;
import sdai4j.lang.SdaiTransaction;

/** Prints the assembly trees in an AP214 repository, renames a product and commits. */
public final class Assembly {
    private Assembly() {}

    /** Takes the repository's location, the name of a product, and its new name. */
    public static void main(String[] arguments) throws SdaiException {
        if (arguments.length != 3) {
            System.err.println("usage: java Assembly REPOSITORY PRODUCT NEW_NAME");
            System.exit(2);
        }
        try (SdaiSession session = SdaiSession.openSession()) {
            SdaiRepository repository = session.linkRepository(null, arguments[0]);
            repository.openRepository();
            SdaiTransaction transaction = session.startTransactionReadWriteAccess();
            int renamed = 0;
            for (SdaiModel model : Aggregates.each(repository.getModels(), SdaiModel.class)) {
                model.startReadWriteAccess();
                printRoots(model);
                for (EProduct product : Aggregates.each(model, EProduct.class)) {
                    if (product.getName(null).equals(arguments[1])) {
                        product.setName(null, arguments[2]);
                        renamed++;
                    }
                }
            }
            transaction.endTransactionAccessCommit();
            System.out.println("products renamed: " + renamed);
        }
    }

    private static void printRoots(SdaiModel model) throws SdaiException {
        Set<EProduct_definition> components = new HashSet<>();
        for (var usage : Aggregates.each(model, ENext_assembly_usage_occurrence.class)) {
            components.add(usage.getRelated_product_definition(null));
        }
        for (EProduct_definition definition : Aggregates.each(model, EProduct_definition.class)) {
            if (!components.contains(definition)) {
                print(definition, new HashSet<>());
            }
        }
    }

    /** {@code above} has the assemblies on the way here, since a faulty file may have a cycle. */
    private static void print(EProduct_definition definition, Set<EProduct_definition> above)
        throws SdaiException {
        String name = definition.getFormation(null).getOf_product(null).getName(null);
        System.out.println("  ".repeat(above.size()) + name +
                           (above.contains(definition) ? " (contains itself)" : ""));
        if (above.add(definition)) {
            AEntity relationships = new AEntity();
            CProduct_definition_relationship.usedinRelating_product_definition(null, definition,
                                                                               null, relationships);
            for (EEntity relationship : Aggregates.each(relationships, EEntity.class)) {
                if (relationship instanceof ENext_assembly_usage_occurrence usage) {
                    print(usage.getRelated_product_definition(null), above);
                }
            }
            above.remove(definition);
        }
    }
}
