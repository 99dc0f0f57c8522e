package sdai4j.lang;

import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The schemas that a program could use, found without loading them. */
final class AvailableSchemas {
    private static final Pattern SCHEMA_CLASS = Pattern.compile("sdai4j/S(\\w+)/S\\1\\.class");

    private AvailableSchemas() {}

    /** The names, in upper case, of the generated packages and of the installed schemas. */
    static Set<String> names() throws SdaiException {
        Set<String> names = new TreeSet<>();
        try {
            for (URL root : Collections.list(CompiledSchema.classPath().getResources("sdai4j"))) {
                for (String file : candidatesIn(root)) {
                    Matcher matcher = SCHEMA_CLASS.matcher(file);
                    if (matcher.matches()) {
                        names.add(matcher.group(1).toUpperCase(Locale.ROOT));
                    }
                }
            }
        } catch (IOException | URISyntaxException cause) {
            throw new SdaiException(SdaiException.SY_ERR, cause);
        }
        for (Object installed : (Object[])Native.perform("installed", null)) {
            names.add(installed.toString().toUpperCase(Locale.ROOT));
        }
        return names;
    }

    private static List<String> candidatesIn(URL root) throws IOException, URISyntaxException {
        if (root.getProtocol().equals("file")) {
            Path folder = Path.of(root.toURI());
            try (Stream<Path> packages = Files.list(folder)) {
                Stream<Path> classes = packages.map(it -> it.resolve(it.getFileName() + ".class"))
                                           .filter(Files::exists);
                return classes
                    .map(it -> folder.getParent().relativize(it).toString().replace('\\', '/'))
                    .toList();
            }
        } else if (root.openConnection() instanceof JarURLConnection connection) {
            // Otherwise closing the file would close it for the class loader too.
            connection.setUseCaches(false);
            try (JarFile jar = connection.getJarFile()) {
                return jar.stream().map(Object::toString).toList();
            }
        }
        return List.of();
    }

    /**
     * For each schema that a file names, the generated package that serves it best, if any does.
     */
    static Object[] compiledFor(String file) throws SdaiException {
        List<LoadedSchema> schemas = new ArrayList<>();
        for (Object candidates : (Object[])Native.perform("schemas_for_file", null, file)) {
            for (Object name : (Object[])candidates) {
                CompiledSchema compiled = CompiledSchema.named((String)name);
                if (compiled != null) {
                    schemas.add(compiled.loaded());
                    break;
                }
            }
        }
        return schemas.toArray();
    }
}
