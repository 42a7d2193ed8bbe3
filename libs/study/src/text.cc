#include "sonde/study/internal/text.h"

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>

#include <fmt/format.h>

namespace sonde::study {
namespace {

constexpr std::array<std::string_view, 6> kWideSpaces = {"\u00A0", "\u2009", "\u200B",
                                                         "\u202F", "\u3000", "\uFEFF"};

bool IsAscii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }
bool IsAsciiSpace(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

// The length of the space that `text` starts or ends with, or 0.
std::size_t SpaceLength(std::string_view text, bool at_end) {
  if (text.empty()) return 0;
  const char outermost = at_end ? text.back() : text.front();
  if (IsAscii(outermost)) return IsAsciiSpace(outermost) ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (at_end ? text.ends_with(space) : text.starts_with(space)) return space.size();
  }
  return 0;
}

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  // 0 if the bytes are not UTF-8.
};

Character FirstCharacter(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return {};
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = (code << 6) | (byte & 0x3F);
  }
  const bool is_overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  if (is_overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, length};
}

char32_t LowerCase(char32_t code) {
  // The user's own locale must not decide which names match.
  static locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return unicode == nullptr ? code : towlower_l(towupper_l(code, unicode), unicode);
}

}  // namespace

std::string_view Trim(std::string_view text) {
  while (const std::size_t length = SpaceLength(text, false)) text.remove_prefix(length);
  while (const std::size_t length = SpaceLength(text, true)) text.remove_suffix(length);
  return text;
}

std::string Fold(std::string_view text) {
  std::string folded;
  for (text = Trim(text); !text.empty();) {
    std::size_t length = SpaceLength(text, false);
    if (length > 0) {
      if (!folded.ends_with(' ')) folded += ' ';
    } else if (const Character first = FirstCharacter(text); first.length > 1) {
      folded += fmt::format("\\{:x};", static_cast<unsigned>(LowerCase(first.code)));
      length = first.length;
    } else {
      folded += text[0] >= 'A' && text[0] <= 'Z' ? static_cast<char>(text[0] - 'A' + 'a') : text[0];
      length = 1;
    }
    text.remove_prefix(length);
  }
  return folded;
}

std::size_t ValidUtf8Length(std::string_view bytes) {
  std::size_t valid = 0;
  while (valid < bytes.size()) {
    const std::size_t length = IsAscii(bytes[valid]) ? 1 : FirstCharacter(bytes.substr(valid)).length;
    if (length == 0) break;
    valid += length;
  }
  return valid;
}

std::string Printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const auto [code, length] = FirstCharacter(bytes);
    const bool is_control = (code < 0x20 && code != '\n' && code != '\t') || (code >= 0x7F && code < 0xA0);
    if (code != '\r') text += is_control ? "?" : bytes.substr(0, length);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

std::string Quoted(std::string_view bytes) {
  constexpr std::size_t kLongest = 120;
  std::string text = Printable(bytes.substr(0, kLongest));
  std::ranges::replace(text, '\n', ' ');
  return fmt::format("'{}{}'", text, bytes.size() > kLongest ? "..." : "");
}

std::string Counted(std::ptrdiff_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string FormatNumber(double value) { return fmt::format("{}", value == 0 ? 0.0 : value); }

}  // namespace sonde::study
