package suite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static suite.Checks.*;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import sdai4j.SMass_measure_schema.*;
import sdai4j.SXlist_schema.*;
import sdai4j.dictionary.AExplicit_attribute;
import sdai4j.dictionary.ANamed_type;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EDefined_type;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.EEnumeration_type;
import sdai4j.dictionary.ENamed_type;
import sdai4j.dictionary.ESchema_definition;
import sdai4j.dictionary.ESelect_type;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.AEntity;
import sdai4j.lang.A_string;
import sdai4j.lang.Aggregate;
import sdai4j.lang.EEntity;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiIterator;
import sdai4j.lang.SdaiModel;

/** What the examples of annexes D and E do. */
class AnnexesTest extends InSession {
    private static final String BARS =
        "#1=STEEL_BAR(floatingnumber(77.0), measured_mass(13.25)) #2=STEEL_BAR(notanumber(.INDETERMINATE.), estimated_mass(10.0)) #3=STEEL_BAR(floatingnumber(77.0), computed_mass(floatingnumber(14.7719)))";

    private static void hasTheBars(Aggregate bars) {
        assertEquals(BARS.toLowerCase(Locale.ROOT), members(bars)
                                                        .stream()
                                                        .map(String::valueOf)
                                                        .collect(Collectors.joining(" "))
                                                        .toLowerCase(Locale.ROOT));
    }

    private static String massOf(ESteel_bar bar) throws SdaiException {
        switch (bar.testBar_mass(null)) {
        case ESteel_bar.sBar_massMeasured_mass:
            return "measured " + bar.getBar_mass(null, (EMeasured_mass)null);
        case ESteel_bar.sBar_massEstimated_mass:
            return "estimated " + bar.getBar_mass(null, (EEstimated_mass)null);
        case ESteel_bar.sBar_massComputed_massFloatingnumber:
            return "computed " + bar.getBar_mass(null, (EComputed_mass)null, (EFloatingnumber)null);
        default:
            return "other";
        }
    }

    @Test
    void massesEarlyBound() throws SdaiException {
        SdaiModel model = modelFor(CSteel_bar.definition);
        ESteel_bar[] bars = {create(model, CSteel_bar.class), create(model, CSteel_bar.class),
                             create(model, CSteel_bar.class)};
        assertEquals(0, bars[0].testBar_length(null));
        bars[0].setBar_length(null, 77.0, (EFloatingnumber)null);
        bars[0].setBar_mass(null, 13.25, (EMeasured_mass)null);
        bars[1].setBar_length(null, ENotanumber.INDETERMINATE, (ENotanumber)null);
        bars[1].setBar_mass(null, 10., (EEstimated_mass)null);
        bars[2].setBar_length(null, 77.0, (EFloatingnumber)null);
        bars[2].setBar_mass(null, 14.7719, (EComputed_mass)null, (EFloatingnumber)null);

        ASteel_bar extent = (ASteel_bar)model.getEntityExtentInstances(ESteel_bar.class);
        List<String> masses = new ArrayList<>();
        for (SdaiIterator at = extent.createIterator(); at.next();) {
            masses.add(massOf(extent.getCurrentMember(at)));
        }
        assertEquals(List.of("measured 13.25", "estimated 10.0", "computed 14.7719"), masses);
        assertEquals("INDETERMINATE",
                     ENotanumber.toString(bars[1].getBar_length(null, (ENotanumber)null)));
        fails(SdaiException.VT_NVLD, () -> bars[0].getBar_mass(null, (EWeight)null));
        hasTheBars(extent);
    }

    @Test
    void massesLateBound() throws SdaiException {
        ESchema_definition schema = dictionary("MASS_MEASURE_SCHEMA").getDefinedSchema();
        EEntity_definition entity =
            named(schema.getEntities(null, null), EEntity_definition.class, "steel_bar");
        EAttribute length = named(entity.getAttributes(null, null), EAttribute.class, "bar_length");
        EAttribute mass = named(entity.getAttributes(null, null), EAttribute.class, "bar_mass");
        Map<String, EDefined_type> types = new HashMap<>();
        for (EDefined_type type :
             Aggregates.each(schema.getTypes(null, null), EDefined_type.class)) {
            types.put(type.getName(null), type);
        }
        SdaiModel model = newModel(schema);
        Object[][] rows = {{77.0, "floatingnumber", 13.25, "measured_mass", null},
                           {3, "notanumber", 10.0, "estimated_mass", null},
                           {77.0, "floatingnumber", 14.7719, "computed_mass", "floatingnumber"}};
        for (Object[] row : rows) {
            EEntity bar = model.createEntityInstance(entity);
            bar.set(length, row[0], new EDefined_type[] {types.get(row[1]), null});
            bar.set(mass, row[2], new EDefined_type[] {types.get(row[3]), types.get(row[4])});
        }
        AEntity bars = model.getInstances(entity);
        hasTheBars(bars);

        EDefined_type[] select = new EDefined_type[2];
        assertEquals(3, bars.getByIndexEntity(3).testAttribute(mass, select));
        assertArrayEquals(new Object[] {types.get("computed_mass"), types.get("floatingnumber")},
                          select);
        fails(SdaiException.VA_NVLD,
              () -> bars.getByIndexEntity(3).testAttribute(mass, new EDefined_type[1]));
        assertEquals(2, bars.getByIndexEntity(2).testAttribute(length, select));
        assertNull(select[1]);
        A_string items = ((EEnumeration_type)select[0].getDomain(null)).getElements(null);
        assertEquals("indeterminate", items.getByIndex(bars.getByIndexEntity(2).get_int(length)));
    }

    @Test
    void listsInArraysAndSelects() throws SdaiException {
        SdaiModel model = modelFor(CXx.definition);
        EXx first = create(model, CXx.class);
        EXx second = create(model, CXx.class);
        EYy holder = create(model, CYy.class);
        holder.setAttr1(null, first);
        holder.createAttr2(null).setByIndex(2, second);
        holder.createAttr3(null).addByIndex(1, first);
        AaXx lists = holder.createAttr4(null);
        lists.createAggregateByIndex(1).addByIndex(1, second);
        holder.setAttr5(null, first);
        assertSame(first, holder.getAttr5(null));
        holder.createAttr5(null, (EXlist2)null).addByIndex(1, first);
        AXselect choices = holder.createAttr6(null);
        // The example sets the index 3 of an ARRAY [1:2].
        fails(SdaiException.IX_NVLD, () -> choices.setByIndex(3, first));
        choices.setByIndex(1, first);
        choices.createAggregateByIndex(2, (EXlist1)null);

        assertEquals("#3=YY(#1, ($, #2), (#1), ((#2), $), xlist2((#1)), (#1, xlist1(())))",
                     holder.toString());
        assertEquals(
            List.of(EYy.sAttr5Xlist2, 1, AXselect.sXlist1),
            List.of(holder.testAttr5(null), choices.testByIndex(1), choices.testByIndex(2)));
        assertSame(second,
                   ((AaXx)holder.get_object(CYy.attributeAttr4(null))).getByIndex(1).getByIndex(1));
        AYy users = new AYy();
        assertEquals(1, CYy.usedinAttr4(null, second, null, users));
        assertSame(holder, users.getByIndex(1));
    }

    /** Adds the name of each select path, from the dictionary alone. */
    private static void addPaths(ESelect_type select, String prefix, Set<String> paths)
        throws SdaiException {
        for (ENamed_type member : Aggregates.each(select.getSelections(null), ENamed_type.class)) {
            if (member instanceof EDefined_type type) {
                EEntity base = type.getDomain(null);
                String name = type.getName(null);
                String path =
                    base instanceof ESelect_type
                        ? prefix
                        : prefix + Character.toUpperCase(name.charAt(0)) + name.substring(1);
                while (base instanceof EDefined_type renamed) {
                    base = renamed.getDomain(null);
                }
                if (base instanceof ESelect_type nested) {
                    addPaths(nested, path, paths);
                } else {
                    paths.add(path);
                }
            }
        }
    }

    @Test
    void theDictionaryGivesTheSelectPathsThatWereGenerated() throws Exception {
        ANamed_type types =
            (ANamed_type)dictionary("MASS_MEASURE_SCHEMA").getInstances(ENamed_type.class);
        AExplicit_attribute attributes =
            named(types, EEntity_definition.class, "steel_bar").getExplicit_attributes(null);
        EDefined_type mass = (EDefined_type)attributes.getByIndex(2).getDomain(null);
        Set<String> paths = new LinkedHashSet<>();
        addPaths((ESelect_type)mass.getDomain(null), "sBar_mass", paths);
        List<Integer> numbers = new ArrayList<>();
        for (String path : paths) {
            numbers.add(ESteel_bar.class.getField(path).getInt(null));
        }
        assertEquals(List.of(2, 3, 4, 5, 6), numbers);
    }
}
