//! Random operations on a session and on a plain model of one, which must always agree. The plain
//! one aborts by keeping a whole copy.

use std::collections::BTreeMap;

use fastrand::Rng;
use sdai_runtime::session::NewAggregate;
use sdai_runtime::{Instance, Value, ValueRef};

use super::*;

#[derive(Clone, Debug, Default, PartialEq)]
struct Part {
    next: Option<InstanceId>,
    tags: Option<Vec<String>>,
    owned: Vec<InstanceId>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Contents {
    models: BTreeMap<ModelId, String>,
    parts: BTreeMap<InstanceId, (ModelId, Part)>,
    domains: BTreeMap<SchemaInstanceId, (String, Vec<ModelId>)>,
}

impl Contents {
    fn of(session: &Session, repository: RepositoryId) -> Result<Self> {
        let mut contents = Self::default();
        let repository = session.repository(repository)?;
        for id in repository.models()? {
            contents
                .models
                .insert(id, session.model_info(id)?.name().to_owned());
            for instance in session.model(id)?.extent("part")? {
                contents
                    .parts
                    .insert(instance.id(), (id, observe(instance)?));
            }
        }
        for id in repository.schema_instances()? {
            let domain = session.schema_instance(id)?;
            contents
                .domains
                .insert(id, (domain.name().to_owned(), domain.models().collect()));
        }
        Ok(contents)
    }

    fn part(&mut self, id: InstanceId) -> Result<&mut Part, &'static str> {
        self.parts
            .get_mut(&id)
            .map(|entry| &mut entry.1)
            .ok_or("EI_NEXS")
    }

    fn owner_of(&self, id: InstanceId) -> Option<InstanceId> {
        self.parts
            .iter()
            .find(|(_, (_, part))| part.owned.contains(&id))
            .map(|(&owner, _)| owner)
    }

    fn delete(&mut self, id: InstanceId) -> Result<(), &'static str> {
        let (_, deleted) = self.parts.remove(&id).ok_or("EI_NEXS")?;
        for (_, part) in self.parts.values_mut() {
            part.next.take_if(|next| *next == id);
            if part.owned.contains(&id) {
                part.owned.retain(|&member| member != id);
                part.owned.extend(&deleted.owned);
                part.owned.sort();
            }
        }
        Ok(())
    }

    fn delete_scope(&mut self, id: InstanceId) -> Result<(), &'static str> {
        for member in self.part(id)?.owned.clone() {
            self.delete_scope(member)?;
        }
        self.delete(id)
    }

    fn add_to_scope(&mut self, member: InstanceId, owner: InstanceId) -> Result<(), &'static str> {
        self.part(owner)?;
        self.part(member)?;
        let mut around = std::iter::successors(Some(owner), |&inner| self.owner_of(inner));
        ensure(
            self.parts[&member].0 == self.parts[&owner].0 && !around.any(|at| at == member),
            "EI_NVLD",
        )?;
        match self.owner_of(member) {
            Some(other) => ensure(other == owner, "SC_EXS"),
            None => self.part(owner).map(|part| {
                part.owned.push(member);
                part.owned.sort();
            }),
        }
    }
}

fn observe(instance: Instance<'_>) -> Result<Part> {
    let tags = instance.get("tags")?.as_aggregate();
    let scope = instance
        .is_scope_owner()
        .then(|| instance.scope())
        .transpose()?;
    let mut owned: Vec<_> = scope
        .into_iter()
        .flat_map(|scope| scope.owned())
        .map(Instance::id)
        .collect();
    owned.sort();
    Ok(Part {
        next: instance.get("next")?.as_instance().map(Instance::id),
        tags: tags.map(|tags| {
            tags.iter()
                .filter_map(ValueRef::as_str)
                .map(str::to_owned)
                .collect()
        }),
        owned,
    })
}

fn ensure(holds: bool, code: &'static str) -> Result<(), &'static str> {
    holds.then_some(()).ok_or(code)
}

/// What the runtime answered, and what the plain model did.
type Answers = (&'static str, Result<(), &'static str>);

struct Run {
    rng: Rng,
    yard: Yard,
    now: Contents,
    committed: Contents,
    /// Every id so far, so that stale ones are tried too.
    models: Vec<ModelId>,
    parts: Vec<InstanceId>,
    domains: Vec<SchemaInstanceId>,
}

/// Mostly one of the latest, which are likelier to exist.
fn pick<T: Copy>(rng: &mut Rng, ids: &[T]) -> T {
    let oldest = if rng.u8(..8) == 0 {
        0
    } else {
        ids.len().saturating_sub(6)
    };
    ids[rng.usize(oldest..ids.len())]
}

impl Run {
    fn new(seed: u64) -> Result<Self> {
        let mut yard = Yard::new()?;
        let (parts, domains) = (
            vec![part(yard.main(), "p")],
            vec![yard.schema_instance("0", &[])?],
        );
        yard.session.commit()?;
        let now = Contents::of(&yard.session, yard.repository)?;
        let (rng, models) = (Rng::with_seed(seed), vec![yard.model]);
        Ok(Self {
            rng,
            yard,
            committed: now.clone(),
            now,
            models,
            parts,
            domains,
        })
    }

    fn step(&mut self) -> Result<Answers> {
        Ok(match self.rng.u8(..100) {
            0..6 => {
                self.committed = self.now.clone();
                (outcome(self.yard.session.commit()), Ok(()))
            }
            6..10 => {
                self.now = self.committed.clone();
                (outcome(self.yard.session.abort()), Ok(()))
            }
            10..16 => self.change_models()?,
            16..24 => self.change_domains(),
            24..45 => self.create_part(),
            45..60 => self.change_tags()?,
            _ => self.change_part()?,
        })
    }

    fn change_models(&mut self) -> Result<Answers> {
        let (id, name) = (
            pick(&mut self.rng, &self.models),
            self.rng.u8(..5).to_string(),
        );
        let (session, now) = (&mut self.yard.session, &mut self.now);
        let holder = now
            .models
            .iter()
            .find(|model| *model.1 == name)
            .map(|model| *model.0);
        let exists = ensure(now.models.contains_key(&id), "MO_NEXS");
        Ok(match self.rng.u8(..3) {
            0 => {
                let created = session.create_model(self.yard.repository, &name, &YARD);
                if let Ok(id) = created {
                    session.start_access(id, AccessMode::ReadWrite)?;
                    now.models.insert(id, name);
                    self.models.push(id);
                }
                (outcome(created), ensure(holder.is_none(), "MO_DUP"))
            }
            1 if id != self.yard.model => {
                now.models.remove(&id);
                for (part, _) in now.parts.clone().into_iter().filter(|part| part.1.0 == id) {
                    now.delete(part).unwrap();
                }
                now.domains
                    .values_mut()
                    .for_each(|domain| domain.1.retain(|&model| model != id));
                (outcome(session.delete_model(id)), exists)
            }
            _ => {
                let allowed =
                    exists.and(ensure(holder.is_none_or(|holder| holder == id), "MO_DUP"));
                (
                    outcome(session.rename_model(id, &name)),
                    allowed.map(|()| drop(now.models.insert(id, name))),
                )
            }
        })
    }

    fn change_domains(&mut self) -> Answers {
        let (id, model) = (
            pick(&mut self.rng, &self.domains),
            pick(&mut self.rng, &self.models),
        );
        let (session, now, name) = (
            &mut self.yard.session,
            &mut self.now,
            self.rng.u8(..5).to_string(),
        );
        let is_free = now.domains.values().all(|domain| domain.0 != name);
        let has_model = ensure(now.models.contains_key(&model), "MO_NEXS");
        let members = now.domains.get_mut(&id).ok_or("SI_NEXS");
        let members = members.and_then(|domain| has_model.map(|()| &mut domain.1));
        match self.rng.u8(..6) {
            0 => {
                let created = session.create_schema_instance(self.yard.repository, &name, &YARD);
                self.domains.extend(created.as_ref());
                now.domains
                    .extend(created.iter().map(|&id| (id, (name.clone(), Vec::new()))));
                (outcome(created), ensure(is_free, "SI_DUP"))
            }
            1 => (
                outcome(session.delete_schema_instance(id)),
                now.domains.remove(&id).map(drop).ok_or("SI_NEXS"),
            ),
            2 => {
                let removed = members.and_then(|members| {
                    ensure(members.contains(&model), "MO_NVLD")
                        .map(|()| members.retain(|&at| at != model))
                });
                (outcome(session.remove_model(id, model)), removed)
            }
            _ => {
                let added = members
                    .map(|members| members.extend((!members.contains(&model)).then_some(model)));
                (outcome(session.add_model(id, model)), added)
            }
        }
    }

    fn create_part(&mut self) -> Answers {
        let model = if self.rng.bool() {
            self.yard.model
        } else {
            pick(&mut self.rng, &self.models)
        };
        let original = self.rng.bool().then(|| pick(&mut self.rng, &self.parts));
        let created = self
            .yard
            .session
            .model_mut(model)
            .and_then(|model| match original {
                Some(original) => model.copy(original),
                None => model.create("part", []),
            });
        let values = ensure(self.now.models.contains_key(&model), "MO_NEXS")
            .and(original.map_or(Ok(Part::default()), |id| self.now.part(id).cloned()));
        if let (Ok(id), Ok(values)) = (&created, &values) {
            self.parts.push(*id);
            self.now.parts.insert(
                *id,
                (
                    model,
                    Part {
                        owned: Vec::new(),
                        ..values.clone()
                    },
                ),
            );
        }
        (outcome(created), values.map(drop))
    }

    fn change_tags(&mut self) -> Result<Answers> {
        let id = pick(&mut self.rng, &self.parts);
        let (index, tag) = (self.rng.usize(..4), "é".repeat(self.rng.usize(..3)));
        let (model, part) = (self.yard.main(), self.now.part(id));
        let tags = match part {
            Ok(Part {
                tags: Some(tags), ..
            }) if self.rng.u8(..8) > 0 => tags,
            part => {
                let created = model.create_aggregate(id, "tags", NewAggregate::new());
                return Ok((
                    outcome(created),
                    part.map(|part| part.tags = Some(Vec::new())),
                ));
            }
        };
        let list = model
            .instance(id)?
            .get("tags")?
            .as_aggregate()
            .and_then(|list| list.id());
        let mut list = model.aggregate_mut(list.unwrap())?;
        let (is_member, at) = (
            ensure((1..=tags.len()).contains(&index), "IX_NVLD"),
            index as i64,
        );
        Ok(match self.rng.u8(..6) {
            0 => (
                outcome(list.remove_by_index(at)),
                is_member.map(|()| drop(tags.remove(index - 1))),
            ),
            1 => (
                outcome(list.put_by_index(at, &*tag)),
                is_member.map(|()| tags[index - 1] = tag),
            ),
            2 => (
                outcome(list.put_by_index(at, 1.5)),
                is_member.and(Err("VT_NVLD")),
            ),
            _ => {
                let is_gap = ensure((1..=tags.len() + 1).contains(&index), "IX_NVLD");
                (
                    outcome(list.add_by_index(at, &*tag)),
                    is_gap.map(|()| tags.insert(index - 1, tag)),
                )
            }
        })
    }

    fn change_part(&mut self) -> Result<Answers> {
        let [id, other] = [(); 2].map(|()| pick(&mut self.rng, &self.parts));
        let (model, now) = (self.yard.main(), &mut self.now);
        Ok(match self.rng.u8(..12) {
            0 => (outcome(model.delete(id)), now.delete(id)),
            1 => {
                let is_owner = now
                    .part(id)
                    .and_then(|part| ensure(!part.owned.is_empty(), "SC_NEXS"));
                (
                    outcome(model.delete_scope(id)),
                    is_owner.and_then(|()| now.delete_scope(id)),
                )
            }
            2 => (
                outcome(model.unset(id, "next")),
                now.part(id).map(|part| part.next = None),
            ),
            3 => {
                let mixed = Value::from([Value::from("a"), Value::from(1)]);
                (
                    outcome(model.put(id, "tags", mixed)),
                    now.part(id).and(Err("VT_NVLD")),
                )
            }
            4..8 => (
                outcome(model.add_to_scope(other, id)),
                now.add_to_scope(other, id),
            ),
            _ => {
                let put = now.part(other).map(drop).and_then(|()| now.part(id));
                (
                    outcome(model.put(id, "next", other)),
                    put.map(|part| part.next = Some(other)),
                )
            }
        })
    }

    /// The reverse index is kept apart from the values, so it is compared too.
    fn check_users(&mut self) -> Result<()> {
        let id = pick(&mut self.rng, &self.parts);
        if self.now.parts.contains_key(&id) {
            let mut found: Vec<_> = self
                .yard
                .session
                .instance(id)?
                .users()
                .into_iter()
                .map(Instance::id)
                .collect();
            found.sort();
            let users = self
                .now
                .parts
                .iter()
                .filter(|(_, (_, part))| part.next == Some(id));
            assert_eq!(found, users.map(|(&user, _)| user).collect::<Vec<_>>());
        }
        Ok(())
    }
}

#[test]
fn the_runtime_agrees_with_a_plain_model() -> Result<()> {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..24 {
        let mut run = Run::new(seed)?;
        for step in 0..300 {
            let (found, expected) = run.step()?;
            assert_eq!(
                found,
                expected.err().unwrap_or("ok"),
                "seed {seed}, step {step}"
            );
            let contents = Contents::of(&run.yard.session, run.yard.repository)?;
            assert_eq!(contents, run.now, "seed {seed}, step {step}");
            run.check_users()?;
            seen.insert(found);
        }
    }
    let codes =
        "EI_NEXS EI_NVLD IX_NVLD MO_DUP MO_NEXS MO_NVLD SC_EXS SC_NEXS SI_DUP SI_NEXS VT_NVLD ok";
    assert_eq!(Vec::from_iter(seen).join(" "), codes);
    Ok(())
}
