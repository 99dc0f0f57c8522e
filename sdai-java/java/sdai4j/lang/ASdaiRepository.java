package sdai4j.lang;

/** An aggregate of repositories (6.4). */
public final class ASdaiRepository extends ObjectAggregate<SdaiRepository> {
    /** A non-persistent list. */
    public ASdaiRepository() { super(SdaiRepository.class); }
}
