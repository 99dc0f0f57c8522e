use super::{HUT, faults, sandbox, with_more};
use crate::sandbox::{Run, Sandbox};

const SOUTH: &str = include_str!("merge-projects.ifc");
const IN_METRES: &str = include_str!("merge-projects.second.ifc");

fn north() -> String {
    IN_METRES.replace("LENGTHUNIT.,$", "LENGTHUNIT.,.MILLI.")
}

/// Also checks that a file is written just if the command succeeds.
fn fuse(sandbox: &Sandbox, files: [&str; 2]) -> Run {
    sandbox.write("a.ifc", files[0]);
    sandbox.write("b.ifc", files[1]);
    let run = sandbox.run("rm -f o.ifc; sdai merge a.ifc b.ifc --fuse --out o.ifc");
    assert_eq!(sandbox.path("o.ifc").exists(), run.code == Some(0));
    run
}

#[test]
fn merge_warns_only_of_what_the_files_kept() {
    let Some(sandbox) = sandbox() else { return };
    let merged = sandbox.run("sdai merge hut.ifc hut.ifc --out two.ifc");
    (merged.exits(0).says("IfcSingleProjectInstance.WR1")).says("IfcRoot.UR1");
    let again = sandbox.run("sdai merge hut.ifc two.ifc --out three.ifc");
    assert_eq!(again.exits(0).stderr, "");
    let fused = "sdai merge three.ifc --fuse --out one.ifc && sdai diff hut.ifc one.ifc";
    sandbox.run(fused).exits(0);
}

#[test]
fn a_file_fused_with_itself_is_the_same_file() {
    let Some(sandbox) = sandbox() else { return };
    for file in [
        "$CORPUS/ifc/4walls1floorSite.ifc",
        "$CORPUS/nist/ftc_07-e2.stp",
    ] {
        let twice = format!("sdai merge {file} {file} --fuse --out o && sdai diff {file} o");
        sandbox.run(&twice).exits(0);
    }
}

#[test]
fn units_are_compared_by_their_meaning() {
    let Some(sandbox) = sandbox() else { return };
    let with_degree = |file: &str, order: &str, name: &str, factor: &str| {
        let degree = format!(
            "#90=IFCCONVERSIONBASEDUNIT(#91,.PLANEANGLEUNIT.,'{name}',#92);
            #91=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);
            #92=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE({factor}),#93);
            #93=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
            #94=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);"
        );
        with_more(&file.replace("((#3))", order), &degree)
    };
    let south = with_degree(SOUTH, "((#3,#90))", "DEGREE", "0.0174532925199433");
    let other = with_degree(&north(), "((#90,#94,#3))", "degree", "0.017453293");
    let fused = fuse(&sandbox, [&south, &other]).exits(0);
    fused.says("MASSUNIT").says("lost its own GlobalId");
    assert_eq!(faults(&sandbox, "o.ifc"), [].into());
    let types = sandbox.run("sdai info o.ifc --format json").json()["types"].take();
    for (entity, count) in [
        ("IFCPROJECT", 1),
        ("IFCUNITASSIGNMENT", 1),
        ("IFCMEASUREWITHUNIT", 1),
        ("IFCGEOMETRICREPRESENTATIONCONTEXT", 1),
        ("IFCWALL", 2),
    ] {
        assert_eq!(types[entity], count, "{entity}");
    }
    let units = sandbox.run("sdai query o.ifc IfcUnitAssignment --select 'SIZEOF(Units) = 3'");
    units.prints(".T.");

    let metres = fuse(&sandbox, [SOUTH, IN_METRES]).exits(1);
    metres.says("LENGTHUNIT is 0.001 METRE").says("and 1 METRE");
    let radians = fuse(&sandbox, [&south, &north()]).exits(1);
    radians.says("PLANEANGLEUNIT");
    let circular = other.replace("),#93)", "),#90)");
    fuse(&sandbox, [&south, &circular])
        .exits(1)
        .says("defined by itself");
}

#[test]
fn georeferencing_is_compared_by_its_meaning() {
    let Some(sandbox) = sandbox() else { return };
    let on_map = |file: &str, rest: &str| {
        let map = "#90=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#91=IFCMAPCONVERSION(#4,#90,";
        with_more(file, &format!("{map}{rest});"))
    };
    let south = on_map(SOUTH, "500000.,5400000.,0.,$,$,$");
    fuse(
        &sandbox,
        [&south, &on_map(&north(), "5.E5,5.4E6,0.,1.,0.,1.")],
    )
    .exits(0);
    assert_eq!(sandbox.read("o.ifc").matches("EPSG").count(), 1);
    let moved = on_map(&north(), "500001.,5400000.,0.,$,$,$");
    fuse(&sandbox, [&south, &moved])
        .exits(1)
        .says("Eastings is 500000");
    fuse(&sandbox, [&south, &north()])
        .exits(1)
        .says("georeferencing");
    let turned = with_more(
        &north().replace("#5,$);", "#5,#90);"),
        "#90=IFCDIRECTION((1.,0.));",
    );
    fuse(&sandbox, [SOUTH, &turned]).exits(1).says("TrueNorth");
}

#[test]
fn a_zero_is_no_default_and_a_direction_has_no_length() {
    let Some(sandbox) = sandbox() else { return };
    let turned = |file: &str, abscissa: &str, north: &str| {
        let more = format!(
            "#90=IFCDIRECTION(({north}));#91=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
            #92=IFCMAPCONVERSION(#4,#91,1.,1.,0.,{abscissa},1.,$);"
        );
        with_more(&file.replace("#5,$);", "#5,#90);"), &more)
    };
    let south = turned(SOUTH, "0.", "3.,4.");
    fuse(&sandbox, [&south, &turned(&north(), "0.", "0.6,0.8")]).exits(0);
    let refused = fuse(&sandbox, [&south, &turned(&north(), "1.", "3.,4.")]);
    refused.exits(1).says("XAxisAbscissa is 0");
}

#[test]
fn a_map_conversion_may_be_a_property_set() {
    let Some(sandbox) = sandbox() else { return };
    let on_map = |file: &str, id: u32, eastings: &str| {
        let more = format!(
            "#90=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE({eastings}),$);
            #91=IFCPROPERTYSET(@{id},$,'EPset_MapConversion',$,(#90));"
        );
        with_more(file, &more)
    };
    let south = on_map(SOUTH, 91, "500000.");
    fuse(&sandbox, [&south, &on_map(&north(), 92, "5.E5")]).exits(0);
    let refused = fuse(&sandbox, [&south, &on_map(&north(), 92, "6.E5")]);
    refused.exits(1).says("Eastings is 500000");
}

#[test]
fn two_exporters_that_share_a_building_give_a_valid_file() {
    let Some(sandbox) = sandbox() else { return };
    let other = north()
        .replace("1000000000000000000010", "0000000000000000000010")
        .replace("1.E-05,#5", "1.E-06,#90");
    let other = with_more(&other, "#90=IFCAXIS2PLACEMENT3D(#6,#7,$);");
    let fused = fuse(&sandbox, [SOUTH, &other]).exits(0);
    fused.says("relationships that repeat another");
    assert_eq!(faults(&sandbox, "o.ifc"), [].into());
    assert_eq!(sandbox.read("o.ifc").matches("=IFCWALL(").count(), 2);
}

#[test]
fn an_owner_history_is_no_conflict() {
    let Some(sandbox) = sandbox() else { return };
    let exported = |time: u32| {
        let history = format!(
            "#90=IFCOWNERHISTORY(#91,#94,$,.NOCHANGE.,$,$,$,{time});
            #91=IFCPERSONANDORGANIZATION(#92,#93,$);#92=IFCPERSON($,'Author',$,$,$,$,$,$);
            #93=IFCORGANIZATION($,'Office',$,$,$);#94=IFCAPPLICATION(#93,'1','Modeller','M');"
        );
        with_more(&SOUTH.replace("$,'South", "#90,'South"), &history)
    };
    let fused = fuse(&sandbox, [&exported(1), &exported(2)]).exits(0);
    fused.says("differ only in their history");
    assert_eq!(faults(&sandbox, "o.ifc"), [].into());
    let renamed = exported(2).replace("South", "West");
    let refused = fuse(&sandbox, [&exported(1), &renamed]).exits(1);
    refused.says("differ in Name: 'South wall'");
}

#[test]
fn a_key_that_one_file_repeats_is_its_own_fault() {
    let Some(sandbox) = sandbox() else { return };
    let faulty = HUT.replace("0000000000000000000050", "0000000000000000000020");
    let fused = fuse(&sandbox, [&faulty, &faulty]).exits(0);
    fused.says("stay apart").says("'Other wall'");
    sandbox.run("sdai diff a.ifc o.ifc").exits(0);
    let alone = sandbox.run("sdai merge a.ifc --fuse --out -");
    alone.exits(1).says("have the same GlobalId");
    let third = HUT.replace("South wall", "West wall");
    fuse(&sandbox, [&faulty, &third]).exits(1).says("West wall");
}

#[test]
fn a_file_without_a_project_is_named() {
    let Some(sandbox) = sandbox() else { return };
    let bare = sandbox.run("sdai extract hut.ifc 50 --out -").exits(0);
    let fused = fuse(&sandbox, [SOUTH, &bare.stdout]).exits(0);
    fused.says("b.ifc has no project");
}

#[test]
fn every_key_with_different_values_is_listed() {
    let Some(sandbox) = sandbox() else { return };
    let other = HUT
        .replace("2500.", "2800.")
        .replace("Other wall", "West wall");
    (fuse(&sandbox, [HUT, &other]).exits(1))
        .says("differ in Representation: #23 IfcExtrudedAreaSolid.Depth is 2500.0 and 2800.0")
        .says("differ in Name: 'Other wall' and 'West wall'")
        .says("2 conflicts");
}

#[test]
fn parts_with_one_number_are_fused_only_if_their_shapes_agree() {
    let Some(sandbox) = sandbox() else { return };
    let file = "$CORPUS/exporters/ap203-example.stp";
    let twice = format!("sdai merge {file} {file} --fuse --out o.stp");
    sandbox.run(&twice).exits(0);
    let text = sandbox.read("o.stp");
    assert_eq!(text.matches("=MANIFOLD_SOLID_BREP(").count(), 1);
    sandbox.write("b.stp", text.replace("SOLID_BREP('", "SOLID_BREP('other "));
    let other = sandbox.run("sdai merge o.stp b.stp --fuse --out -");
    other.exits(1).says("their shapes differ");
}

#[test]
fn a_house_that_is_split_by_storey_is_fused_again() {
    let Some(sandbox) = sandbox() else { return };
    let house = "$CORPUS/ifc/fzk-haus.ifc";
    for (piece, relation) in [("low", "<"), ("high", ">=")] {
        let storey = format!("IfcBuildingStorey --where 'Elevation {relation} 1'");
        let extract = format!("sdai extract {house} {storey} --context --out {piece}.ifc");
        sandbox.run(&extract).exits(0);
    }
    let fused = sandbox.run("sdai merge low.ifc high.ifc --fuse --out o.ifc");
    assert_eq!(fused.exits(0).stderr, "");
    let objects = |file: &str| {
        let columns = "--select GlobalId --select 'SIZEOF(IsDecomposedBy)' --format csv";
        let query =
            format!("sdai query {file} IfcObjectDefinition {columns} | cut -d, -f2- | sort");
        sandbox.run(&query).exits(0).stdout
    };
    let all = objects("o.ifc");
    assert_eq!(all, objects(house));
    assert_eq!(all.matches("IfcProject,").count(), 1);
    assert_ne!(all, objects("low.ifc"));
    let new = &faults(&sandbox, "o.ifc") - &faults(&sandbox, house);
    assert_eq!(new, [].into());
}
