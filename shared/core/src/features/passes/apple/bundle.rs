//! The `.pkpass` file: a ZIP of `pass.json`, its pictures, their digests and a signature.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use data_encoding::HEXLOWER;
use serde_json::json;
use sha1::{Digest, Sha1};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::PassFile;
use super::document::document;
use super::signer::Signer;
use crate::features::passes::face::Face;
use crate::features::passes::pictures;
use crate::model::pass::Pass;
use crate::{Ctx, Error, Result};

pub(super) async fn make(ctx: &Ctx, signer: &Signer, pass: &Pass, face: &Face) -> Result<PassFile> {
    let stamps = face.standing.as_ref().map(|standing| standing.stamps);
    let (mut files, logo_has_name) =
        pictures::for_apple(ctx, pass.vendor_id, face.look.clone(), stamps).await?;
    files.push(("pass.json".to_owned(), document(ctx, signer, pass, face, logo_has_name).to_string().into()));

    let digests: BTreeMap<_, _> =
        files.iter().map(|(name, content)| (name, HEXLOWER.encode(&Sha1::digest(content)))).collect();
    let manifest = json!(digests).to_string().into_bytes();
    files.push(("signature".to_owned(), signer.sign(&manifest, ctx.now)?));
    files.push(("manifest.json".to_owned(), manifest));

    // The pictures are compressed already.
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(name, options).map_err(Error::internal)?;
        archive.write_all(&content).map_err(Error::internal)?;
    }
    let content = archive.finish().map_err(Error::internal)?.into_inner();
    Ok(PassFile { content, changed_at: pass.changed_at })
}
