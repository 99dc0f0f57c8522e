//! Reads the bicycle workshop, books a job, and writes the result: `sdai-example [OUT.stp]`.

mod workshop {
    sdai_runtime::include_schema!("workshop");
}

use std::env;
use std::path::PathBuf;

use sdai_runtime::{Error, Model};
use workshop::{
    Bicycle, Customer, Item, Job, Observation, ObservationRef, SecondHand, Service, Wheel,
};

const INPUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../schemas/workshop.stp");

fn main() -> Result<(), Error> {
    let mut model = Model::read(workshop::schema(), INPUT)?;
    list_bicycles(&model)?;
    book_a_job(&mut model)?;
    list_jobs(&model)?;

    let report = model.validate();
    println!("{} findings", report.findings().len());
    for finding in report.findings() {
        println!("{finding}");
    }

    let output = env::args_os()
        .nth(1)
        .map_or_else(|| env::temp_dir().join("workshop.stp"), PathBuf::from);
    model.write(&output)?;
    println!("wrote {} instances to {}", model.len(), output.display());
    Ok(())
}

fn list_bicycles(model: &Model) -> Result<(), Error> {
    // E-bikes and loan bicycles are bicycles too.
    for bicycle in model.all::<Bicycle>() {
        let (name, material) = (bicycle.name()?, bicycle.chassis()?.made_of()?);
        println!("{name}: {material} frame, {} g", bicycle.mass()?);
        for owner in bicycle.owners()? {
            println!("  owned by {}", owner?.name()?);
        }
        // A complex instance is viewed as any of its entities.
        if let Some(used) = bicycle.front()?.downcast::<SecondHand>() {
            println!(
                "  second-hand front wheel, {} km",
                used.kilometres()?.unwrap_or(0)
            );
        }
    }
    Ok(())
}

fn book_a_job(model: &mut Model) -> Result<(), Error> {
    let wheel = model.insert(Wheel::new(
        "New wheel",
        150.0,
        "WHL-0100",
        900.0,
        622,
        32,
        true,
    ))?;
    model.set(wheel, Item::DESCRIPTION, "Built to order")?;

    let customer = model.downcast::<Customer>(model.by_name(40)?)?;
    let bicycle = model.get(customer)?.bicycles()?.get(0)?.handle();
    model.set(bicycle, Bicycle::FRONT, wheel)?;
    let job = model.insert(Job {
        ordered_by: customer,
        subject: bicycle.into(),
        work: Service::WheelBuilding,
        hours: 2.into(),
        fitted: vec![wheel.upcast()],
        notes: vec!["Trued".into()],
    })?;
    model
        .edit(job, Job::NOTES)?
        .push(Observation::Millimetres(0.2))
}

fn list_jobs(model: &Model) -> Result<(), Error> {
    for job in model.all::<Job>() {
        let customer = job.ordered_by()?.name()?;
        println!("{} for {customer}: {} euros", job.work()?, job.cost()?);
        for note in job.notes()? {
            match note? {
                ObservationRef::Label(text) => println!("  {text}"),
                ObservationRef::Millimetres(length) => println!("  {length} mm"),
                ObservationRef::Grams(mass) => println!("  {mass} g"),
                ObservationRef::Bar(pressure) => println!("  {pressure} bar"),
                ObservationRef::Teeth(teeth) => println!("  sprockets {:?}", teeth.to_vec()?),
                ObservationRef::Part(part) => println!("  look at: {}", part.name()?),
            }
        }
    }
    Ok(())
}
