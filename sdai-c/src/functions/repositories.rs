//! Which repositories a session knows, and opening and closing them (6.2.4, 6.3.3).

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use sdai_runtime::session::{Location, RepositoryId, Session};
use sdai_runtime::{ErrorCode, ObjectId};

use crate::abi::Text;
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::state::call;

const PATH_VARIABLE: &str = "SDAI_REPOSITORY_PATH";

/// The files `NAME.sdai` in the folders of the path, by name.
fn files() -> BTreeMap<String, PathBuf> {
    let folders = env::var_os(PATH_VARIABLE).unwrap_or_default();
    let listings = env::split_paths(&folders).filter_map(|folder| fs::read_dir(folder).ok());
    let mut files = BTreeMap::new();
    for entry in listings.flatten().flatten() {
        let (file_name, path) = (entry.file_name(), entry.path());
        let name = file_name.to_str().and_then(|it| it.strip_suffix(".sdai"));
        if let Some(name) = name.filter(|_| path.is_file()) {
            files.entry(name.to_owned()).or_insert(path);
        }
    }
    files
}

/// Links the files that still have their repository's original name, and returns the rest.
fn link_originals(session: &mut Session) -> Outcome<BTreeMap<String, PathBuf>> {
    let (mut originals, mut rest) = (Vec::new(), BTreeMap::new());
    for (name, path) in files() {
        let linked = session.link_repository(&Location::file(&path)).ok();
        if let Some(id) = linked.filter(|id| !originals.contains(id)) {
            if session.repository(id)?.name() == name {
                originals.push(id);
                continue;
            }
            session.unlink_repository(id)?;
        }
        rest.insert(name, path);
    }
    Ok(rest)
}

/// Only one copy of a repository can be linked, so the original goes first.
///
/// A file that cannot be linked does not keep a session from opening. The fault is reported when
/// the program asks for that repository by name.
pub(super) fn link_known(session: &mut Session) -> Outcome<()> {
    for (name, path) in link_originals(session)? {
        let _ = session.link_repository_as(&name, &Location::file(path));
    }
    session.take_errors()?;
    Ok(())
}

fn find(session: &mut Session, name: &str) -> Outcome<RepositoryId> {
    let known = session.repositories().find(|known| known.name() == name);
    if let Some(known) = known.filter(|known| !known.is_degenerated()) {
        return Ok(known.id());
    }
    let Some(location) = files().remove(name).map(Location::file) else {
        let message = format!("there is no {name}.sdai in the folders of {PATH_VARIABLE}");
        return fail(ErrorCode::NoSuchRepository, message);
    };
    let linked = session.link_repository_as(name, &location);
    // The file may be a copy of a linked repository. It then replaces that repository, unless that
    // one is open.
    if let Err(error) = &linked
        && let (ErrorCode::DuplicateRepository, Some(ObjectId::Repository(twin))) =
            (error.code(), error.base())
    {
        let original = session.repository(twin)?;
        if original.is_open() {
            let message = format!("`{name}` is a copy of `{}`, which is open", original.name());
            return fail(ErrorCode::RepositoryNotAvailable, message);
        }
        session.unlink_repository(twin)?;
        return Ok(session.link_repository_as(name, &location)?);
    }
    Ok(linked?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiOpenRepository(session: Handle, repository: Handle) -> Handle {
    call(|state| {
        state.ensure_session(session)?;
        let id = state.repository(repository)?;
        state.edit().open_repository(id)?;
        Ok(repository)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiOpenRepositoryBN(session: Handle, name: Text) -> Handle {
    call(|state| {
        state.ensure_session(session)?;
        let id = find(state.edit(), name.required(ErrorCode::NoSuchRepository)?)?;
        state.edit().open_repository(id)?;
        Ok(state.handles.of_entry(id))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCloseRepository(repository: Handle) {
    call(|state| {
        let id = state.repository(repository)?;
        Ok(state.edit().close_repository(id)?)
    })
}
