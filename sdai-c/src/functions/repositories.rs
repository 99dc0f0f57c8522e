//! Which repositories a session knows, and opening and closing them (6.2.4, 6.3.3).

use sdai_runtime::ErrorCode;
use sdai_runtime::session::{RepositoryId, Session};

use crate::abi::Text;
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::state::{State, call};

pub(super) fn link_known(_session: &mut Session) -> Outcome<()> {
    Ok(())
}

fn find(state: &mut State, name: &str) -> Outcome<RepositoryId> {
    match state.session.find_repository(name) {
        Some(id) => Ok(id),
        None => fail(
            ErrorCode::NoSuchRepository,
            format!("there is no repository `{name}`"),
        ),
    }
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
        let id = find(state, name.get(ErrorCode::NoSuchRepository)?)?;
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
