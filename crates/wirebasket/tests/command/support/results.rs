//! Reads back what the command writes, without the project's readers.

use std::fs;

use super::Folder;

impl Folder {
    /// The numbers of a `.npy` file, which must have this shape, as in `(3, 4, 5)`.
    #[track_caller]
    pub fn read_npy(&self, name: &str, shape: &str) -> Vec<f64> {
        let bytes = fs::read(self.path(name)).unwrap();
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        super::assert_contains(&String::from_utf8_lossy(&bytes[..start]), &["f8", shape]);
        bytemuck::pod_collect_to_vec(&bytes[start..])
    }

    pub fn read_vtk(&self, name: &str) -> VtkFile {
        let mut bytes = fs::read(self.path(name)).unwrap();
        let mark = b"encoding=\"raw\">\n_";
        let end = bytes.windows(mark.len()).position(|found| found == mark).unwrap();
        let appended = bytes.split_off(end + mark.len());
        VtkFile { header: String::from_utf8(bytes).unwrap(), appended }
    }
}

/// A `.vti` or `.vtu` file with appended raw data.
pub struct VtkFile {
    pub header: String,
    appended: Vec<u8>,
}

impl VtkFile {
    pub fn array<T: bytemuck::Pod>(&self, name: &str) -> Vec<T> {
        let (_, declaration) = self.header.split_once(&format!("Name=\"{name}\"")).unwrap();
        let offset: usize = Self::attribute(declaration, "offset").parse().unwrap();
        let (length, rest) = self.appended[offset..].split_first_chunk().unwrap();
        bytemuck::pod_collect_to_vec(&rest[..u64::from_ne_bytes(*length) as usize])
    }

    /// The value of the first attribute of this name in `xml`.
    pub fn attribute<'a>(xml: &'a str, name: &str) -> &'a str {
        let (_, rest) = xml.split_once(&format!(" {name}=\"")).unwrap();
        rest.split('"').next().unwrap()
    }
}
