use sdai_runtime::{ErrorCode, Model, View};
use sdai_tests::selects::*;

use super::{Outcome, code, handle, model, view, written};

#[test]
fn a_value_keeps_the_path_that_it_was_reached_by() -> Outcome {
    let mut model = model(schema(), "#1=TICKET(GUESSED(KILOGRAMS(7.)),$,$);");
    let ticket = handle::<Ticket>(&model, 1);
    let load = model.get(ticket)?.load()?.unwrap();
    assert_eq!(load, MassRef::Guessed(FigureRef::Kilograms(7.0)));
    assert_ne!(load, MassRef::Weighed(FigureRef::Kilograms(7.0)));
    assert_eq!(load.to_enum()?.select_path(), ["guessed", "kilograms"]);

    model.set(ticket, Ticket::LOAD, Mass::Weighed(Doubt::Lost.into()))?;
    assert_eq!(
        written(&model, ticket),
        "TICKET(WEIGHED(DOUBT(.LOST.)),$,$)"
    );
    Ok(())
}

#[test]
fn a_missing_step_is_the_first_that_fits() -> Outcome {
    let model = model(schema(), "#1=TICKET(KILOGRAMS(7.),$,$);");
    assert_eq!(
        view::<Ticket>(&model, 1).load()?,
        Some(MassRef::Weighed(FigureRef::Kilograms(7.0)))
    );
    Ok(())
}

#[test]
fn a_specialised_type_reads_as_the_member() -> Outcome {
    let model = model(schema(), "#1=TICKET($,DRY_KILOGRAMS(7.),$);");
    assert_eq!(
        view::<Ticket>(&model, 1).logged()?,
        Some(EntryRef::Kilograms(7.0))
    );
    Ok(())
}

#[test]
fn an_instance_is_the_most_specific_variant() -> Outcome {
    let model = model(
        schema(),
        "#1=LORRY();#2=VAN();#3=TICKET($,#1,$);#4=TICKET($,#2,$);",
    );
    let logged = |name| view::<Ticket>(&model, name).logged().unwrap().unwrap();
    assert!(matches!(
        (logged(3), logged(4)),
        (EntryRef::Lorry(_), EntryRef::Vehicle(_))
    ));
    assert!(logged(4).instance().unwrap().is_a::<Van>());
    let lorry = handle::<Lorry>(&model, 1);
    assert_eq!(logged(3).to_enum()?, Entry::from(Traffic::from(lorry)));
    assert_eq!(Entry::from(lorry).instance(), Some(lorry.id()));
    assert!(Entry::from(lorry).select_path().is_empty());
    Ok(())
}

#[test]
fn a_value_outside_the_select_is_an_error() {
    let model = model(
        schema(),
        "#1=TICKET(7.,#1,DOUBT(.LOST.));#2=TICKET($,DOUBT(.STOLEN.),$);",
    );
    let ticket = view::<Ticket>(&model, 1);
    let codes = [
        code(ticket.load()),
        code(ticket.logged()),
        code(ticket.split()),
        code(view::<Ticket>(&model, 2).logged()),
    ];
    assert_eq!(codes, [ErrorCode::InvalidValueType; 4]);
}

#[test]
fn a_select_may_contain_itself_through_a_list() -> Outcome {
    let mut model = Model::new(schema());
    let split = Tree::Branches(vec![1.0.into(), Tree::Branches(vec![2.0.into()])]);
    assert_eq!(
        format!("{split:?}"),
        "Branches([Kilograms(1.0), Branches([Kilograms(2.0)])])"
    );
    let values = Ticket {
        split: Some(split),
        ..Ticket::new()
    };
    let ticket = model.insert(values.clone())?;
    assert_eq!(
        written(&model, ticket),
        "TICKET($,$,BRANCHES((KILOGRAMS(1.),BRANCHES((KILOGRAMS(2.))))))"
    );
    assert_eq!(model.get(ticket)?.to_struct()?, values);
    Ok(())
}

#[test]
fn a_match_needs_only_the_real_variants() {
    let describe = |figure: FigureRef| match figure {
        FigureRef::Kilograms(mass) => mass.to_string(),
        FigureRef::Doubt(doubt) => doubt.to_string(),
    };
    assert_eq!(describe(FigureRef::Doubt(Doubt::Illegible)), "illegible");
}

#[test]
fn a_handle_goes_into_the_variant_of_its_nearest_supertype() -> Outcome {
    use sdai_tests::selects::{self, Entry, Lorry, Mass, Traffic, Van};
    let mut model = sdai_runtime::Model::new(selects::schema());
    let (lorry, van) = (model.insert(Lorry {})?, model.insert(Van {})?);
    assert!(matches!(lorry.select(), Traffic::Lorry(found) if found == lorry));
    assert!(matches!(van.select(), Traffic::Vehicle(found) if found == van));
    assert!(matches!(van.select(), Entry::Vehicle(_)));
    assert!(matches!(lorry.select(), Mass::Vehicle(_)));
    Ok(())
}

#[test]
fn a_plain_value_has_no_select_path() {
    use sdai_runtime::typed::PlainValue;
    use sdai_tests::selects::{Figure, Mass};
    let mass = Mass::Guessed(Figure::Kilograms(7.0));
    assert_eq!(mass.plain_value(), sdai_runtime::Value::Real(7.0));
}
