package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.lang.SdaiException;

/** Compares the classes with the declarations in the text of ISO/TS 10303-27. */
class SignaturesTest {
    /** The declarations that are not here as written, and why. */
    private static final Map<String, String> RULINGS = Map.of(
        "SchemaInstance.isValidatationCurrent", "a misprint: 6.6.11 calls it isValidationCurrent",
        "SdaiIterator.remove", "it returns a boolean, as in Part 22",
        "SdaiRepository.getContextIdentifiers", "only a note about a future edition has it",
        "SdaiRepository.getDefaultLanguage", "likewise", "SdaiRepository.setDefaultLanguage",
        "likewise", "SdaiModel.getContextIdentifiers", "likewise", "SdaiModel.getDefaultLanguage",
        "likewise", "SdaiModel.setDefaultLanguage", "likewise");

    private static final Pattern DECLARATION = Pattern.compile(
        "public (?:final )?(?:class|interface) (?<type>\\w+)"
        + "|static final \\w+ (?<constant>\\w+)(?: = (?<value>\\d+))?"
        +
        "|(?<private>private )?(?<static>static )?(?<result>[\\w.]+) (?<name>\\w+) ?\\((?<parameters>[\\w ,\\[\\]]*)\\) ?(?<throws>throws SdaiException)? ?[;{]");

    /** The code in the clauses that declare types. */
    private static String code(String text) {
        StringBuilder code = new StringBuilder();
        for (String[] range :
             new String[][] {{"### 5.2 Binary", "## 8 Early binding"},
                             {"## 9.1 SdaiException", "## Annex D (informative)"}}) {
            String[] parts =
                text.substring(text.indexOf(range[0]), text.indexOf(range[1])).split("```");
            for (int at = 1; at < parts.length; at += 2) {
                code.append(parts[at].replaceAll("//.*", ""));
            }
        }
        return code.toString().replaceAll("\\s+", " ");
    }

    /** The name of a type as the standard writes it. */
    private static String nameOf(Type type, Class<?> owner) {
        if (type instanceof TypeVariable) {
            return nameOf(
                ((ParameterizedType)owner.getGenericSuperclass()).getActualTypeArguments()[0],
                owner);
        }
        return type.getTypeName().replaceAll("[\\w.]*\\.|<\\?>", "");
    }

    private static boolean fits(java.lang.reflect.Executable member, Class<?> owner,
                                Matcher declared) {
        String expected = declared.group("parameters")
                              .replaceAll("(\\w+) ?(\\[\\])? ?\\b\\w+(\\[\\])?", "$1$2$3")
                              .replace(" ", "");
        String found = Arrays.stream(member.getGenericParameterTypes())
                           .map(type -> nameOf(type, owner))
                           .collect(Collectors.joining(","));
        String result = member instanceof Method method
                            ? nameOf(method.getGenericReturnType(), owner)
                            : "public";
        return found.equals(expected) &&
            result.equals(declared.group("result").replaceAll(".*\\.", "")) &&
            Modifier.isPublic(member.getModifiers()) &&
            Modifier.isStatic(member.getModifiers()) == (declared.group("static") != null) &&
            List.of(member.getExceptionTypes()).contains(SdaiException.class) ==
                (declared.group("throws") != null);
    }

    private static boolean has(Class<?> owner, Matcher declared) {
        if (declared.group("name").equals(owner.getSimpleName())) {
            return Arrays.stream(owner.getConstructors())
                .anyMatch(constructor -> fits(constructor, owner, declared));
        }
        // A public class has only bridges, without generic types, for the methods of a base that is
        // not public.
        Stream<Class<?>> bases = Stream.iterate(owner, Objects::nonNull, Class::getSuperclass);
        return bases.flatMap(base -> Arrays.stream(base.getMethods()))
            .anyMatch(method
                      -> method.getName().equals(declared.group("name")) &&
                             fits(method, owner, declared));
    }

    @Test
    void everyDeclarationIsHereOrHasItsRuling() throws Exception {
        Matcher declared =
            DECLARATION.matcher(code(Files.readString(Path.of(System.getProperty("standard")))));
        Set<String> missing = new TreeSet<>();
        Class<?> owner = null;
        int types = 0;
        int methods = 0;
        while (declared.find()) {
            if (declared.group("type") != null) {
                String name = declared.group("type");
                owner = name.equals("EEntity_definition") ? EEntity_definition.class
                                                          : Class.forName("sdai4j.lang." + name);
                assertTrue(Modifier.isPublic(owner.getModifiers()), name);
                types++;
            } else if (declared.group("constant") != null) {
                Object value = owner.getField(declared.group("constant")).get(null);
                assertTrue(declared.group("value") == null ||
                               declared.group("value").equals(value.toString()),
                           declared.group());
            } else if (declared.group("private") == null &&
                       !List.of("private", "new").contains(declared.group("result"))) {
                methods++;
                if (!has(owner, declared)) {
                    missing.add(owner.getSimpleName() + "." + declared.group("name"));
                }
            }
        }
        assertEquals(new TreeSet<>(RULINGS.keySet()), missing);
        System.out.println("types: " + types + ", methods: " + methods);
        assertTrue(types >= 30 && methods >= 385, types + " types, " + methods + " methods");
    }
}
