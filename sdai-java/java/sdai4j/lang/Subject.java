package sdai4j.lang;

/** What a dictionary object describes: a schema, and the number of any attribute or type of it. */
record Subject(LoadedSchema schema, long number) {
    /** {@code code} is the error if the object is null, or is not of a dictionary. */
    static Subject of(EEntity definition, int code) throws SdaiException {
        Subject subject = definition instanceof CEntity instance ? instance.subject() : null;
        if (subject == null) {
            throw SdaiException.of(code, "no definition from a dictionary is given");
        }
        return subject;
    }
}
