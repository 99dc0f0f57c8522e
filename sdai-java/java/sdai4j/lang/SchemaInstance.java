package sdai4j.lang;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import sdai4j.dictionary.EGlobal_rule;
import sdai4j.dictionary.ESchema_definition;
import sdai4j.dictionary.EUniqueness_rule;

/** Some models that count as one population, for references and rules (6.6). */
public final class SchemaInstance extends SessionObject {
    SchemaInstance(Id id) { super(id); }

    /** The name. */
    public String getName() throws SdaiException { return (String)perform("name"); }

    /** The models. Those of the data dictionary load their schemas when they are first used. */
    public ASdaiModel getAssociatedModels() throws SdaiException {
        if (!SdaiSession.isInLibrary(this)) {
            return view(new ASdaiModel(), "models");
        }
        Map<String, SdaiModel> models = new LinkedHashMap<>();
        for (Object loaded : (Object[])perform("models")) {
            models.put(((SdaiModel)loaded).getName(), (SdaiModel)loaded);
        }
        for (String schema : AvailableSchemas.names()) {
            models.computeIfAbsent(schema + "_DICTIONARY_DATA", name -> SdaiModel.waiting(schema));
        }
        return CAggregate.bind(new ASdaiModel(), ListedMembers.fixed(models.values().toArray()));
    }

    /** The schema. */
    public ESchema_definition getNativeSchema() throws SdaiException {
        return ((LoadedSchema)perform("schema")).definition();
    }

    /** The name of the schema, in lower case. */
    public String getNativeSchemaString() throws SdaiException {
        return ((LoadedSchema)perform("schema")).name().toLowerCase(Locale.ROOT);
    }

    /** The repository that holds the schema instance. */
    public SdaiRepository getRepository() throws SdaiException {
        return (SdaiRepository)perform("repository");
    }

    /** Whether there is a date of change. There always is. */
    public boolean testChangeDate() throws SdaiException { return getChangeDate() != null; }

    /** When the schema instance was created, or its changes last became permanent. */
    public String getChangeDate() throws SdaiException { return timeStamp("changed_at"); }

    /** The same time, in milliseconds since 1970. */
    public long getChangeDateLong() throws SdaiException { return millis("changed_at"); }

    /** When the schema instance was created or last validated. */
    public String getValidationDate() throws SdaiException { return timeStamp("validated_at"); }

    /** The same time, in milliseconds since 1970 (6.6.1). */
    public long getValidationDateLong() throws SdaiException { return millis("validated_at"); }

    /** The {@link ELogical} result of the last validation. FALSE before the first. */
    public int getValidationResult() throws SdaiException { return number("validation_result"); }

    /** The expression level of validation. */
    public int getValidationLevel() throws SdaiException {
        perform("name");
        return SdaiSession.current().getSdaiImplementation().getExpressionLevel();
    }

    /** Deletes the schema instance, and none of its models (6.6.2). */
    public void delete() throws SdaiException { perform("delete"); }

    /** Gives the schema instance another name (6.6.3). */
    public void rename(String name) throws SdaiException { perform("rename", name); }

    /** Associates a model with the schema instance (6.6.4). */
    public void addSdaiModel(SdaiModel model) throws SdaiException { perform("add_model", model); }

    /** Ends the association with a model (6.6.5). */
    public void removeSdaiModel(SdaiModel model) throws SdaiException {
        perform("remove_model", model);
    }

    /**
     * Appends the instances that meet some criteria to a non-persistent list, and returns their
     * number (6.6.6).
     */
    public int query(String where, EEntity entity, AEntity result) throws SdaiException {
        return ListedMembers.result(result).append(perform("query", where, entity));
    }

    /** Checks a global rule, and appends the {@code where_rule}s of it that fail (6.6.7). */
    public int validateGlobalRule(EGlobal_rule rule, AEntity nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(perform("validate_global_rule", null, rule));
    }

    /** The same, for a rule that is given by its name. */
    public int validateGlobalRule(String rule, AEntity nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(perform("validate_global_rule", rule, null));
    }

    /** Checks a UNIQUE rule, and appends the instances that clash (6.6.8). */
    public int validateUniquenessRule(EUniqueness_rule rule, AEntity nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(
            perform("validate_uniqueness_rule", null, rule));
    }

    /**
     * The same, for {@code entity.label}, for a label that only one entity has, or for all the
     * rules of {@code entity}.
     */
    public int validateUniquenessRule(String rule, AEntity nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(
            perform("validate_uniqueness_rule", rule, null));
    }

    /**
     * Checks that no instance refers to one outside the schema instance, and appends those that do
     * (6.6.9).
     */
    public int validateInstanceReferenceDomain(AEntity nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(perform("validate_reference_domain"));
    }

    /** Checks every constraint of the schema, and records the {@link ELogical} result (6.6.10). */
    public int validateSchemaInstance() throws SdaiException { return number("validate"); }

    /** Whether the last validation gave TRUE, and nothing has changed since (6.6.11). */
    public boolean isValidationCurrent() throws SdaiException {
        return (Boolean)perform("is_validation_current");
    }

    @Override
    public String toString() {
        return "schema instance " + describe();
    }
}
