//! `wirebasket info`.

mod mesh;
mod voxels;

use serde::Serialize;
use wirebasket_io::Format;

use self::mesh::MeshInfo;
use self::voxels::VoxelInfo;
use crate::Status;
use crate::arguments::InfoArgs;
use crate::failure::Result;
use crate::medium::Contents;
use crate::session::Session;
use crate::summary::Summary;

#[derive(Serialize)]
struct Info {
    format: String,
    #[serde(flatten)]
    details: Details,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details {
    Voxels(VoxelInfo),
    Mesh(MeshInfo),
}

pub fn run(session: &Session, args: &InfoArgs) -> Result<Status> {
    let format = session.agree(Format::of(&args.file.path, &args.file.read_options()))?;
    let details = match Contents::open(session, &args.file)? {
        Contents::Voxels(volume, grid) => Details::Voxels(VoxelInfo::of(session, &volume, grid)?),
        Contents::Mesh(mesh) => Details::Mesh(MeshInfo::of(&mesh)),
    };
    if args.json {
        session.print_json(&Info { format: format.to_string(), details })?;
    } else {
        let mut summary = Summary::new(format!("{}: {format}", args.file.name()));
        match details {
            Details::Voxels(voxels) => voxels.describe(&mut summary),
            Details::Mesh(mesh) => mesh.describe(&mut summary),
        }
        session.print_summary(&summary.to_string())?;
    }
    Ok(Status::Success)
}
