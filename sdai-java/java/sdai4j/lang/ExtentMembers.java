package sdai4j.lang;

import java.util.Arrays;
import sdai4j.dictionary.EEntity_definition;

/**
 * Instances of a model, of some types or of all. The library tells how the copy here has to change,
 * so a loop that creates or deletes instances does not list them all each time.
 */
final class ExtentMembers extends LiveMembers {
    private final SdaiModel model;
    private final EEntity_definition[] types;
    private final boolean isExact;
    private ListedMembers known;
    private Object revision = -1L;
    private Object seen = 0L;

    ExtentMembers(SdaiModel model, EEntity_definition[] types, boolean isExact) {
        super(model, "extent", types, isExact);
        this.model = model;
        this.types = types;
        this.isExact = isExact;
    }

    @Override
    synchronized ListedMembers current() throws SdaiException {
        Object[] news = (Object[])model.perform("extent", types, isExact, revision, seen);
        revision = news[0];
        seen = news[1];
        if (news[3] == null) {
            known = ListedMembers.fixed((Object[])news[2]);
        } else {
            known.append(news[2]);
            Arrays.stream((Object[])news[3]).forEach(known::drop);
        }
        return known;
    }

    /** A loop does not visit the instances that it creates, and skips those that it deletes. */
    @Override
    Members snapshot() throws SdaiException {
        Object[] instances = current().copy();
        return new ListedMembers(instances, false) {
            @Override
            boolean hasLost(int place) {
                return !((CEntity)instances[place - 1]).exists();
            }

            @Override
            void ensureReadable() throws SdaiException {
                current();
            }
        };
    }
}
