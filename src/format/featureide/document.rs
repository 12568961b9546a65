//! An XML text as a flat list of elements, so that neither reading nor dropping it recurses.
//!
//! No entity is ever expanded but XML's own five, so the list is linear in the text.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, quoted};
use crate::format::text::one_line;
use crate::problem::Lines;

const MAX_DEPTH: usize = 1 << 16;

pub(super) struct Element<'a> {
    pub(super) name: &'a str,
    /// The start tag, as it is written.
    pub(super) tag: &'a str,
    pub(super) line: usize,
    pub(super) attributes: Vec<(String, String)>,
    /// The text that stands directly in it.
    pub(super) text: String,
    /// Places in the list, which is in the order of the start tags.
    pub(super) children: Vec<usize>,
}

impl Element<'_> {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    pub(super) fn error(&self, fault: impl std::fmt::Display) -> Error {
        Error::at_line(self.line, format!("{} {fault}", self.shown()))
    }

    pub(super) fn shown(&self) -> String {
        quoted(format!("<{}>", self.name))
    }
}

fn malformed(line: usize, cause: impl ToString) -> Error {
    let cause: String = one_line(&cause.to_string()).chars().take(200).collect();
    Error::at_line(line, format!("the XML is malformed or cut off: {cause}"))
}

fn element<'a>(start: &BytesStart, tag: &'a str, line: usize) -> Result<Element<'a>> {
    let mut attributes = Vec::new();
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| malformed(line, error))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|error| malformed(line, error))?;
        attributes.push((attribute.key.0.to_owned(), value.into_owned()));
    }
    Ok(Element {
        name: &tag[1..][..start.name().0.len()],
        tag,
        line,
        attributes,
        text: String::new(),
        children: Vec::new(),
    })
}

fn resolved(reference: &BytesRef, line: usize) -> Result<String> {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => Ok(character.into()),
        Ok(None) => resolve_xml_entity(reference)
            .map(str::to_owned)
            .ok_or_else(|| {
                malformed(
                    line,
                    format!("{} is no entity of XML", quoted(&**reference)),
                )
            }),
        Err(error) => Err(malformed(line, error)),
    }
}

/// The elements, the outermost one first.
pub(super) fn parse(text: &str) -> Result<Vec<Element<'_>>> {
    // The reader would skip a byte order mark without counting it.
    let text = text.trim_start_matches('\u{FEFF}');
    let (mut reader, mut lines) = (Reader::from_str(text), Lines::of(text));
    let (mut elements, mut open): (Vec<Element>, Vec<usize>) = (Vec::new(), Vec::new());
    loop {
        let from = reader.buffer_position() as usize;
        let (event, line) = (reader.read_event(), lines.at(from));
        let event = event.map_err(|error| malformed(line, error))?;
        let content = match &event {
            Event::Start(start) | Event::Empty(start) => {
                let place = elements.len();
                let element = element(start, &text[from..reader.buffer_position() as usize], line)?;
                match open.last() {
                    _ if open.len() == MAX_DEPTH => {
                        return Err(element.error(format_args!(
                            "nests more than {MAX_DEPTH} levels deep, the limit"
                        )));
                    }
                    Some(&parent) => elements[parent].children.push(place),
                    None if place > 0 => {
                        return Err(element.error("follows the model; are two files joined here?"));
                    }
                    None => {}
                }
                elements.push(element);
                open.extend(matches!(event, Event::Start(_)).then_some(place));
                continue;
            }
            Event::End(_) => {
                open.pop();
                continue;
            }
            Event::DocType(declaration) if declaration.contains("<!ENTITY") => {
                let message = "the XML declares entities, which are never expanded; write them out";
                return Err(Error::at_line(line, message));
            }
            Event::Text(content) => content.xml10_content(),
            Event::CData(content) => content.xml10_content(),
            Event::GeneralRef(reference) => resolved(reference, line)?.into(),
            Event::Eof => {
                return match open.last() {
                    Some(&place) => {
                        Err(elements[place].error("is never closed: the file may be cut off"))
                    }
                    None if elements.is_empty() => Err(malformed(line, "there is no element")),
                    None => Ok(elements),
                };
            }
            _ => continue,
        };
        match open.last() {
            Some(&place) if elements[place].children.is_empty() => elements[place].text += &content,
            _ => {}
        }
    }
}
