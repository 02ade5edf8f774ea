//! Runs Typst on one document, with the fonts that it is given and no access to files or the network.

use strachey_chapters::Diagnostic;
use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration, Label, Selector};
use typst::introspection::{Introspector, MetadataElem};
use typst::syntax::{FileId, Source};
use typst::text::{Font, FontBook};
use typst::utils::{LazyHash, PicoStr};
use typst::{Library, LibraryExt, World, WorldExt};
use typst_layout::PagedDocument;
use typst_pdf::PdfOptions;

/// Typst recurses deeply, and its frames are large in a build that is not optimised.
const STACK: usize = 256 << 20;

pub struct Printed {
    pub pdf: Vec<u8>,
    /// The chapter and the offset of each formula that had to be set smaller.
    pub too_wide: Vec<(usize, usize)>,
}

/// Sets a document, which names each of its pictures by its index.
pub fn typeset(
    document: String,
    pictures: Vec<Vec<u8>>,
    fonts: Vec<Font>,
) -> Result<Printed, Diagnostic> {
    let world = Sealed {
        library: LazyHash::new(Library::default()),
        book: LazyHash::new(FontBook::from_fonts(&fonts)),
        fonts,
        source: Source::detached(document),
        pictures: pictures.into_iter().map(Bytes::new).collect(),
    };
    let set = stacker::grow(STACK, || {
        let document = typst::compile::<PagedDocument>(&world).output?;
        let pdf =
            typst_pdf::pdf(&document, &PdfOptions { tagged: false, ..PdfOptions::default() })?;
        Ok(Printed { pdf, too_wide: too_wide(&document) })
    });
    // Typst remembers all that it has laid out, which a server would never get back.
    typst::comemo::evict(1);
    set.map_err(|errors: typst::ecow::EcoVec<_>| world.fault(&errors))
}

/// Reads the marks that the template's `fit` leaves.
fn too_wide(document: &PagedDocument) -> Vec<(usize, usize)> {
    let Some(label) = Label::new(PicoStr::intern("too-wide")) else { return Vec::new() };
    let place = |mark: &typst::foundations::Content| {
        let place: Vec<usize> = mark.to_packed::<MetadataElem>()?.value.clone().cast().ok()?;
        Some((*place.first()?, *place.get(1)?))
    };
    document.introspector().query(&Selector::Label(label)).iter().filter_map(place).collect()
}

struct Sealed {
    library: LazyHash<Library>,
    book: LazyHash<FontBook>,
    fonts: Vec<Font>,
    source: Source,
    pictures: Vec<Bytes>,
}

impl Sealed {
    fn fault(&self, errors: &[SourceDiagnostic]) -> Diagnostic {
        let note = |error: &SourceDiagnostic| {
            let from =
                self.range(error.span).and_then(|range| self.source.text().get(range.start..));
            let near: String =
                from.unwrap_or_default().chars().take_while(|&c| c != '\n').take(100).collect();
            format!("{}, at `{near}`", error.message)
        };
        errors
            .iter()
            .take(5)
            .map(note)
            .fold(Diagnostic::error("Typst could not set the PDF"), Diagnostic::with_note)
    }
}

impl World for Sealed {
    fn library(&self) -> &LazyHash<Library> {
        &self.library
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.book
    }

    fn main(&self) -> FileId {
        self.source.id()
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        if id == self.source.id() { Ok(self.source.clone()) } else { Err(FileError::AccessDenied) }
    }

    fn file(&self, id: FileId) -> FileResult<Bytes> {
        let index = id.get().vpath().file_stem().and_then(|stem| stem.parse::<usize>().ok());
        index.and_then(|index| self.pictures.get(index)).cloned().ok_or(FileError::AccessDenied)
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.fonts.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        None
    }
}

/// The extension for a picture, if Typst can decode it. One that it cannot would fail the whole book.
pub fn picture_format(picture: &[u8]) -> Option<&'static str> {
    use typst::visualize::{ExchangeFormat, RasterImage, SvgImage};
    let bytes = Bytes::new(picture.to_vec());
    let Some(format) = ExchangeFormat::detect(&bytes) else {
        return SvgImage::new(bytes).ok().map(|_| "svg");
    };
    RasterImage::plain(bytes, format).ok().map(|_| match format {
        ExchangeFormat::Png => "png",
        ExchangeFormat::Jpg => "jpg",
        ExchangeFormat::Gif => "gif",
        ExchangeFormat::Webp => "webp",
    })
}
