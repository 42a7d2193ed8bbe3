#include "lexer.h"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/search/internal/expression.h"

namespace sonde::search {
namespace {

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// The signs that word processors put in. Each is refused with its plain form, so that none passes for a
// letter.
constexpr std::pair<std::string_view, std::string_view> kOtherSpellings[] = {
    {"≤", "<="},   {"≥", ">="},  {"≠", "!="}, {"×", "*"},   {"·", "*"},   {"−", "-"},
    {"–", "-"},    {"‘", "'"},   {"’", "'"},  {"“", "'"},   {"”", "'"},   {"\u00A0", " "},
    {"&&", "and"}, {"||", "or"}, {"**", "^"}, {"=<", "<="}, {"=>", ">="}, {"<>", "!="}};

const std::string_view* PlainSpelling(std::string_view rest) {
  for (const auto& [other, plain] : kOtherSpellings) {
    if (rest.starts_with(other)) return &plain;
  }
  return nullptr;
}

// Of letters of any alphabet, digits and underscores.
std::size_t WordLength(std::string_view rest) {
  const auto is_letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80) != 0;
  };
  std::size_t length = 0;
  while (length < rest.size() && (is_letter(rest[length]) || (length > 0 && IsDigit(rest[length]))) &&
         PlainSpelling(rest.substr(length)) == nullptr)
    ++length;
  return length;
}

// Reads the token at `position`, and moves that past it.
Token ReadToken(const std::string& text, std::size_t& position) {
  const std::string_view rest = std::string_view(text).substr(position);
  Token token = {.kind = Token::Kind::kSymbol, .position = position};
  if (const std::string_view* plain = PlainSpelling(rest))
    RefuseAt(text, position, fmt::format("write \"{}\" here", *plain));
  if (rest[0] == '`' || rest[0] == '\'' || rest[0] == '"') {
    const std::size_t close = rest.find(rest[0], 1);
    if (close == std::string_view::npos) RefuseAt(text, position, "this quotation mark is not closed");
    position += close + 1;
    return {rest[0] == '`' ? Token::Kind::kName : Token::Kind::kLabel, std::string(rest.substr(1, close - 1)),
            0, token.position};
  }
  std::size_t length = WordLength(rest);
  if (length > 0) {
    token.kind = Token::Kind::kWord;
  } else if (IsDigit(rest[0]) || (rest.size() > 1 && rest[0] == '.' && IsDigit(rest[1]))) {
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), token.number);
    if (error != std::errc()) RefuseAt(text, position, "this number is out of range");
    token.kind = Token::Kind::kNumber;
    length = end - rest.data();
  } else if (rest.size() > 1 && rest[1] == '=' &&
             std::string_view("<>=!").find(rest[0]) != std::string_view::npos) {
    length = 2;
  } else if (std::string_view("+-*/^(),.<>").find(rest[0]) != std::string_view::npos) {
    length = 1;
  } else {
    RefuseAt(
        text, position,
        rest[0] == '=' ? R"(write "==" for an equality)"
        : rest[0] == '['
            ? "a rule has no lists; write x == 'a' or x == 'b', and put a name with brackets in backticks"
            : "this sign has no meaning; put a name that holds one in backticks");
  }
  token.text = rest.substr(0, length);
  position += length;
  return token;
}

}  // namespace

std::vector<Token> Tokenize(const std::string& text) {
  std::vector<Token> tokens;
  for (std::size_t position = 0;
       (position = text.find_first_not_of(" \t\r\n", position)) != std::string::npos;)
    tokens.push_back(ReadToken(text, position));
  tokens.push_back({.position = text.size()});
  return tokens;
}

void RefuseAt(const std::string& text, std::size_t position, std::string_view reason) {
  constexpr std::size_t kLongestQuote = 200;
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  throw InputError(fmt::format(
      "\"{}{}\", at position {}: {}", text.substr(0, kLongestQuote), text.size() > kLongestQuote ? "..." : "",
      std::ranges::count_if(text.substr(0, position), starts_character) + 1, reason));
}

std::string Spelled(const std::string& name) {
  const bool is_keyword = name == "and" || name == "or" || name == "not";
  return !name.empty() && WordLength(name) == name.size() && !is_keyword ? name : '`' + name + '`';
}

}  // namespace sonde::search
