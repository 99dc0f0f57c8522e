use sdai_runtime::ErrorCode;
use sdai_schemas::workshop::*;
use sdai_tests::inheritance::{self, Gauge, Grid, Reading};

use super::{Outcome, code, handle, model, view, workshop, written};

#[test]
fn views_know_their_members_and_bounds() -> Outcome {
    let model = workshop();
    let outline = view::<Frame>(&model, 1).outline()?;
    assert_eq!(
        (
            outline.len(),
            outline.lower_bound()?,
            outline.upper_bound()?
        ),
        (4, 3, None)
    );
    assert_eq!(
        (outline.get(1)?.get(0)?, outline.get(1)?.at(2)?),
        (440.0, -70.0)
    );
    assert_eq!(
        outline.iter().next_back().unwrap()?.to_vec()?,
        [860.0, 520.0]
    );
    assert_eq!(code(outline.get(4)), ErrorCode::InvalidIndex);
    assert_eq!(code(outline.get(0)?.at(0)), ErrorCode::InvalidIndex);
    assert!(outline.contains([290.0, 450.0]) && !outline.contains([450.0, 290.0]));
    assert_eq!(
        view::<Bicycle>(&model, 14).pressures()?.to_vec()?,
        [Some(3.5), None]
    );
    Ok(())
}

#[test]
fn a_faulty_member_does_not_hide_the_others() -> Outcome {
    let model = model(
        schema(),
        "#1=CASSETTE('C',$,1.,'CAS-0001',1.,(11,'twelve',13));",
    );
    let sprockets = view::<Cassette>(&model, 1).sprockets()?;
    assert_eq!(
        sprockets.iter().map(Result::ok).collect::<Vec<_>>(),
        [Some(11), None, Some(13)]
    );
    assert_eq!(code(sprockets.to_vec()), ErrorCode::InvalidValueType);
    Ok(())
}

#[test]
fn a_list_is_edited_by_position() -> Outcome {
    let mut model = workshop();
    let mut sprockets = model.edit(handle::<Cassette>(&model, 4), Cassette::SPROCKETS)?;
    sprockets.clear()?;
    sprockets.push(14)?;
    sprockets.push(20)?;
    sprockets.insert(0, 11)?;
    sprockets.set(2, 17)?;
    sprockets.remove(1)?;
    assert_eq!(code(sprockets.remove(2)), ErrorCode::InvalidIndex);
    assert_eq!(sprockets.view()?.to_vec()?, [11, 17]);
    Ok(())
}

#[test]
fn a_set_holds_a_member_once_and_a_bag_often() -> Outcome {
    let mut model = workshop();
    let (e_bike, cassette) = (handle::<EBike>(&model, 14), handle::<Cassette>(&model, 4));
    let mut bicycles = model.edit(handle::<Customer>(&model, 40), Customer::BICYCLES)?;
    assert_eq!(
        [bicycles.add(e_bike)?, bicycles.add(e_bike)?],
        [true, false]
    );
    assert_eq!(model.get(e_bike)?.owners()?.len(), 2);
    let mut bicycles = model.edit(handle::<Customer>(&model, 41), Customer::BICYCLES)?;
    assert_eq!(
        [bicycles.remove(e_bike)?, bicycles.remove(e_bike)?],
        [true, false]
    );

    let mut fitted = model.edit(handle::<Job>(&model, 50), Job::FITTED)?;
    fitted.add(cassette)?;
    fitted.add(cassette)?;
    assert!(fitted.remove(cassette)?);
    assert_eq!(format!("{:?}", fitted.view()?), "(#2, #4, #4)");
    Ok(())
}

#[test]
fn an_array_keeps_its_size() -> Outcome {
    let mut model = workshop();
    let mut pressures = model.edit(handle::<EBike>(&model, 14), Bicycle::PRESSURES)?;
    pressures.unset(0)?;
    pressures.set(1, Some(4.0))?;
    assert_eq!(code(pressures.set(2, Some(4.0))), ErrorCode::InvalidIndex);
    assert_eq!(pressures.view()?.to_vec()?, [None, Some(4.0)]);
    Ok(())
}

#[test]
fn nested_aggregates_are_edited_in_place() -> Outcome {
    let mut model = model(inheritance::schema(), "#1=GRID((((1)),()));");
    let grid = handle::<Grid>(&model, 1);
    let mut cells = model.edit(grid, Grid::CELLS)?;
    cells.member(0)?.member(0)?.add(2)?;
    cells.member(1)?.push([3, 4])?;
    assert_eq!(written(&model, grid), "GRID((((1,2)),((3,4))))");
    assert!(model.get(grid)?.cells()?.at(-1)?.get(0)?.contains(2));
    Ok(())
}

#[test]
fn adding_to_an_unset_aggregate_sets_it() -> Outcome {
    let mut model = model(inheritance::schema(), "#1=GAUGE(NOTE('n'),$,1,$);");
    let gauge = handle::<Gauge>(&model, 1);
    assert_eq!(
        code(model.edit(gauge, Gauge::HISTORY)?.push(f64::NAN)),
        ErrorCode::InvalidValue
    );
    assert!(model.get(gauge)?.history()?.is_none());
    let mut history = model.edit(gauge, Gauge::HISTORY)?;
    history.push(1.5)?;
    history.push(Reading::Note("m".into()))?;
    assert_eq!(
        written(&model, gauge),
        "GAUGE(NOTE('n'),(DISTANCE(1.5),NOTE('m')),1,$)"
    );
    Ok(())
}

#[test]
fn an_aggregate_inside_a_select_is_edited_by_its_handle() -> Outcome {
    let mut model = workshop();
    let job = handle::<Job>(&model, 50);
    let ObservationRef::Teeth(teeth) = model.get(job)?.notes()?.get(2)? else {
        panic!("not teeth")
    };
    let teeth = teeth.handle()?;
    model.edit_collection(teeth)?.push(15)?;
    assert!(written(&model, job).contains("TEETH((11,13,15))"));
    model.edit(job, Job::NOTES)?.remove(2)?;
    assert_eq!(
        code(model.edit_collection(teeth)),
        ErrorCode::NoSuchAggregate
    );
    assert_eq!(
        code(view::<Customer>(&model, 40).jobs()?.handle()),
        ErrorCode::InvalidAggregate
    );
    Ok(())
}
