//! The code pages that a shapefile's table can be in.

use encoding_rs::Encoding;

/// The upper halves of the code pages of DOS, which `encoding_rs` lacks.
const DOS_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const DOS_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const DOS_852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

/// How bytes stand for letters.
#[derive(Clone, Copy)]
pub enum CodePage {
    Usual(&'static Encoding),
    Dos(&'static str),
}

impl CodePage {
    /// As a `.cpg` file names it: `UTF-8`, `1250`, `ANSI 1252`, `CP850` or `88592`.
    pub fn named(name: &str) -> Option<Self> {
        if let Some(encoding) = Encoding::for_label_no_replacement(name.trim().as_bytes()) {
            return Some(Self::Usual(encoding));
        }
        let figures: String = name.chars().filter(char::is_ascii_digit).collect();
        let label = match figures.as_str() {
            "437" => return Some(Self::Dos(DOS_437)),
            "850" => return Some(Self::Dos(DOS_850)),
            "852" => return Some(Self::Dos(DOS_852)),
            "8" | "65001" => "utf-8".to_owned(),
            "866" => "ibm866".to_owned(),
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            _ => match figures.strip_prefix("8859") {
                Some(part) => format!("iso-8859-{part}"),
                None => format!("windows-{figures}"),
            },
        };
        Encoding::for_label(label.as_bytes()).map(Self::Usual)
    }

    /// By the language driver's number in a table's header.
    pub fn of_driver(number: u8) -> Option<Self> {
        Self::named(match number {
            0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => "437",
            0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => "850",
            0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => "852",
            0x26 | 0x65 => "866",
            0x13 | 0x7b => "932",
            0x4d | 0x7a => "936",
            0x4e | 0x79 => "949",
            0x4f | 0x78 => "950",
            0x50 | 0x7c => "874",
            0xc8 => "1250",
            0xc9 => "1251",
            0xca => "1254",
            0xcb => "1253",
            0xcc => "1257",
            _ => return None,
        })
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Usual(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(upper) => {
                let letter = |byte: &u8| {
                    let above = byte
                        .checked_sub(128)
                        .and_then(|n| upper.chars().nth(n.into()));
                    above.unwrap_or(char::from(*byte))
                };
                bytes.iter().map(letter).collect()
            }
        }
    }
}
