use super::{HUT, faults, sandbox, with_more};

const FURNISHED: &str = "
#60=IFCDOOR(@60,$,'Front door',$,$,$,$,$,2000.,1000.,$,$,$);
#61=IFCRELFILLSELEMENT(@61,$,$,$,#40,#60);
#62=IFCSTAIR(@62,$,'Stair',$,$,$,$,$,$);
#63=IFCSTAIRFLIGHT(@63,$,'Flight',$,$,$,$,$,$,$,$,$,$);
#64=IFCRAILING(@64,$,'Railing',$,$,$,$,$,$);
#65=IFCRELAGGREGATES(@65,$,$,$,#62,(#63,#64));
#66=IFCBUILDINGSTOREY(@66,$,'Loft',$,$,$,$,$,$,$);
#67=IFCRELAGGREGATES(@67,$,$,$,#10,(#66));
#68=IFCRELCONTAINEDINSPATIALSTRUCTURE(@68,$,$,$,(#60,#62),#66);
#70=IFCMATERIAL('Brick',$,$);
#71=IFCRELASSOCIATESMATERIAL(@71,$,$,$,(#20,#50),#70);
#72=IFCCOLOURRGB('Ochre',0.8,0.5,0.1);#73=IFCSURFACESTYLESHADING(#72,$);
#74=IFCSURFACESTYLE($,.BOTH.,(#73));#75=IFCSTYLEDITEM($,(#74),$);
#76=IFCSTYLEDREPRESENTATION(#4,$,$,(#75));
#77=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#76),#70);
#78=IFCPRESENTATIONLAYERASSIGNMENT('Masonry',$,(#22,#42),$);
#79=IFCCLASSIFICATIONREFERENCE($,'EF_25_10',$,$,$,$);
#80=IFCRELASSOCIATESCLASSIFICATION(@80,$,$,$,(#20,#50),#79);
#81=IFCWALLTYPE(@81,$,'Cavity',$,$,$,$,$,$,.SOLIDWALL.);
#82=IFCRELDEFINESBYTYPE(@82,$,$,$,(#20,#50),#81);
#83=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
#84=IFCMAPCONVERSION(#4,#83,500000.,5400000.,0.,$,$,$);";

#[test]
fn each_choice_brings_its_own_context_and_no_neighbour() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write("all.ifc", with_more(HUT, FURNISHED));
    let cases = [
        (
            "--key 0000000000000000000020",
            "Doorway,FireRating,Brick,Ochre,Masonry,EF_25_10,Cavity",
            "Other wall,Front door,Loft",
        ),
        ("IfcDoor", "Front door,Loft", "wall,Stair"),
        ("IfcStair", "Flight,Railing,Loft", "Front door"),
        ("63", "Flight,Stair,Loft", "Railing"),
        ("IfcOpeningElement", "Front door,South wall", "Other wall"),
        (
            r#"IfcSpatialElement --where "Name = 'Loft'""#,
            "Front door,Flight,Railing",
            "wall",
        ),
        ("30", "FireRating", "wall"),
    ];
    for (choice, wanted, unwanted) in cases {
        let extract = format!("sdai extract all.ifc {choice} --context --out o.ifc");
        sandbox.run(&extract).exits(0);
        let text = sandbox.read("o.ifc");
        for word in wanted.split(',').chain(["IFCPROJECT(", "MILLI", "EPSG"]) {
            assert!(text.contains(word), "{choice} lacks {word}");
        }
        for word in unwanted.split(',') {
            assert!(!text.contains(word), "{choice} has {word}");
        }
        assert_eq!(faults(&sandbox, "o.ifc"), [].into(), "{choice}");
    }
}

#[test]
fn a_door_that_nothing_contains_goes_with_its_wall() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(
        "all.ifc",
        with_more(HUT, &FURNISHED.replace("(#60,#62)", "(#62)")),
    );
    let extract = |id| sandbox.run(&format!("sdai extract all.ifc {id} --context --out -"));
    extract(60).exits(0).prints("South wall");
    extract(20).exits(0).prints("Front door");
}

#[test]
fn a_product_of_another_application_context_still_names_the_protocol() {
    let Some(sandbox) = sandbox() else { return };
    let standard = "$CORPUS/nist/ftc_07-e2.stp --key 'ASME Y14.41'";
    let extract = format!("sdai extract {standard} --context --out o.stp");
    sandbox.run(&extract).exits(0);
    assert_eq!(faults(&sandbox, "o.stp"), [].into());
}

#[test]
fn what_is_left_behind_is_counted() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write("odd.ifc", with_more(HUT, "#90=IFCODDSTYLE(#23);"));
    let extract = |rest: &str| sandbox.run(&format!("sdai extract odd.ifc {rest} --out o.ifc"));
    let plain = extract("20").exits(0);
    plain.says("left behind 3 instances").says("--context");
    extract("20 --context").exits(0).says("(1 IFCODDSTYLE)");
}

#[test]
fn another_schema_has_no_context() {
    let sandbox = crate::sandbox::Sandbox::with_schema_path();
    let extract = "sdai extract schemas/workshop.stp --key WHL-0007 --context --out -";
    let run = sandbox.run(extract).exits(0).prints("Spare wheel");
    run.says("no context is known for the schema workshop");
    let untyped = crate::sandbox::Sandbox::new().run(extract);
    untyped.exits(2).says("WORKSHOP was not found");
}

#[test]
fn a_choice_that_finds_nothing_writes_nothing() {
    let Some(sandbox) = sandbox() else { return };
    for (choice, message) in [
        ("IfcDoor", "no instance of IfcDoor"),
        ("IfcWal", "did you mean `IfcWall`?"),
        ("IfcWall --where Name", "is no condition"),
        ("20 --where TRUE", "needs an entity"),
        ("--key 20", "no instance has the key '20'"),
    ] {
        let extract = format!("sdai extract hut.ifc {choice} --out o.ifc");
        sandbox.run(&extract).exits(2).says(message);
        assert!(!sandbox.path("o.ifc").exists());
    }
}

#[test]
fn the_context_of_everything_is_the_whole_file() {
    let Some(sandbox) = sandbox() else { return };
    for file in [
        "step/as1-oc-214.stp",
        "exporters/ap203-example.stp",
        "exporters/inductor-7.3x6.6mm.stp",
        "step/nist_ctc_01_ap242.stp",
    ] {
        let extract = format!("sdai extract $CORPUS/{file} product --context --out o.stp");
        sandbox.run(&extract).exits(0);
        let diff = sandbox.run(&format!("sdai diff $CORPUS/{file} o.stp"));
        assert_eq!(diff.stdout, "", "{file}");
    }
}
