// Reads an Expression by recursive descent. From the loosest to the tightest, the operators are: or, and,
// not, the comparisons, + and -, * and /, a sign, and ^.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "lexer.h"
#include "sonde/core/internal/names.h"
#include "sonde/search/internal/expression.h"

namespace sonde::search {
namespace {

// docs/storage.md lists the same limits.
constexpr std::size_t kLongestExpression = 10'000;
constexpr int kDeepestNesting = 64;
// With the formulas that it names written out.
constexpr std::size_t kMostNodes = 20'000;

class Parser {
 public:
  Parser(const std::string& text, const Vocabulary& vocabulary) : text_(text), vocabulary_(vocabulary) {
    if (text.size() > kLongestExpression)
      RefuseAt(text, kLongestExpression, fmt::format("the limit is {} characters", kLongestExpression));
    tokens_ = Tokenize(text);
  }

  Expression Read(bool is_rule) {
    const Part whole = ReadJunction(Op::kOr);
    if (next().kind != Token::Kind::kEnd)
      Refuse(next().position,
             next().Is(",") ? "a number takes a decimal point, not a comma" : "expected an operator");
    const int root = is_rule ? Truth(whole) : Number(whole);
    CheckEqualities(root);
    nodes_.resize(root + 1);
    return {text_, std::move(nodes_)};
  }

 private:
  using Op = Expression::Op;
  using Node = Expression::Node;

  // What has been read: a node, a variable with labels, or a label.
  struct Part {
    std::size_t position = 0;
    int node = -1;
    std::optional<Index> labelled;
    std::optional<std::string> label;
  };

  const Token& next() const { return tokens_[next_]; }
  bool Accept(std::string_view spelling) { return next().Is(spelling) && ++next_ > 0; }
  void Expect(std::string_view spelling) {
    if (!Accept(spelling)) Refuse(next().position, fmt::format("expected \"{}\"", spelling));
  }
  [[noreturn]] void Refuse(std::size_t position, std::string_view reason) const {
    RefuseAt(text_, position, reason);
  }

  int DegreeOf(const Node& node) const {
    int most = 0;
    for (const int child : node.children) most = std::max(most, nodes_[child].degree);
    if (node.op == Op::kVariable) return 1;
    if (node.op == Op::kSum || node.op == Op::kNegate || node.is_truth()) return most;
    if (node.op == Op::kProduct)
      return std::min(2, nodes_[node.children[0]].degree + nodes_[node.children[1]].degree);
    if (node.op == Op::kQuotient && nodes_[node.children[1]].degree == 0) return most;
    return most > 0 ? 2 : 0;
  }

  Part Add(std::size_t position, Node node) {
    if (nodes_.size() == kMostNodes) Refuse(position, fmt::format("the limit is {} operations", kMostNodes));
    node.degree = DegreeOf(node);
    nodes_.push_back(std::move(node));
    positions_.push_back(position);
    return {position, static_cast<int>(nodes_.size()) - 1};
  }

  int Number(const Part& part) const {
    if (part.labelled) {
      const Variable& variable = vocabulary_.variables[*part.labelled];
      Refuse(part.position,
             fmt::format("'{}' takes labels, not numbers; compare it with one, as in {} == '{}'",
                         variable.name, Spelled(variable.name), variable.labels.front()));
    }
    if (part.label)
      Refuse(part.position,
             "a label can only be compared with a variable that takes labels; a name goes in backticks");
    if (nodes_[part.node].is_truth())
      Refuse(part.position,
             "expected a number, found a comparison; descriptors can give each label a number");
    return part.node;
  }

  // A variable that takes true and false is a truth by itself.
  int Truth(const Part& part) {
    if (part.labelled && std::ranges::count(vocabulary_.variables[*part.labelled].labels, "true") > 0)
      return CompareLabels(part, Op::kEqual, {.position = part.position, .label = "true"});
    if (part.node < 0 || !nodes_[part.node].is_truth())
      Refuse(part.position, "expected a comparison, such as a + b <= 10");
    return part.node;
  }

  void Negate(int position) {
    Node& node = nodes_[position];
    if (!node.is_comparison()) {
      node.op = node.op == Op::kAnd ? Op::kOr : Op::kAnd;
      for (const int child : node.children) Negate(child);
    } else if (node.op == Op::kEqual || node.op == Op::kUnequal) {
      node.op = node.op == Op::kEqual ? Op::kUnequal : Op::kEqual;
    } else {
      node.op = node.op == Op::kAtMost ? Op::kBelow : Op::kAtMost;
      std::ranges::reverse(node.children);
    }
  }

  void CheckEqualities(int root) const {
    for (int i = 0; i <= root; ++i) {
      const auto is_count = [&](int child) { return nodes_[child].op == Op::kCount; };
      if (nodes_[i].op == Op::kEqual && nodes_[i].degree > 1 &&
          std::ranges::none_of(nodes_[i].children, is_count))
        Refuse(positions_[i],
               "an equality must be linear in the variables; give it a band instead, as in 11.9 <= a * b <= "
               "12.1");
    }
  }

  // Reads something that may nest.
  template <typename Read>
  Part Nested(const Read& read) {
    if (++depth_ > kDeepestNesting)
      Refuse(next().position, fmt::format("nested beyond the limit of {} levels", kDeepestNesting));
    Part part = read();
    --depth_;
    return part;
  }

  Part ReadJunction(Op op) {
    const auto read = [&] { return op == Op::kOr ? ReadJunction(Op::kAnd) : ReadNegation(); };
    const std::string_view word = op == Op::kOr ? "or" : "and";
    Part first = read();
    if (!next().Is(word)) return first;
    Node node = {.op = op, .children = {Truth(first)}};
    while (Accept(word)) node.children.push_back(Truth(read()));
    return Add(first.position, std::move(node));
  }

  Part ReadNegation() {
    const std::size_t position = next().position;
    if (!Accept("not")) return ReadComparisons();
    const int node = Truth(Nested([&] { return ReadNegation(); }));
    Negate(node);
    return {position, node};
  }

  // 1 <= x <= 3 is two comparisons.
  Part ReadComparisons() {
    Part left = ReadSum();
    const std::size_t start = left.position;
    std::vector<int> comparisons;
    while (next().kind == Token::Kind::kSymbol && next().text.find_first_of("<>=") != std::string::npos) {
      const Token sign = tokens_[next_++];
      Part right = ReadSum();
      comparisons.push_back(Compare(left, sign, right));
      left = std::move(right);
    }
    if (comparisons.empty()) return left;
    return comparisons.size() == 1 ? Part{start, comparisons[0]}
                                   : Add(start, {.op = Op::kAnd, .children = comparisons});
  }

  int Compare(const Part& left, const Token& sign, const Part& right) {
    const Op op = sign.Is("==")           ? Op::kEqual
                  : sign.Is("!=")         ? Op::kUnequal
                  : sign.text.size() == 2 ? Op::kAtMost
                                          : Op::kBelow;
    if ((left.labelled || right.labelled) && op >= Op::kEqual)
      return left.labelled ? CompareLabels(left, op, right) : CompareLabels(right, op, left);
    Node node = {.op = op, .children = {Number(left), Number(right)}};
    if (sign.text[0] == '>') std::ranges::reverse(node.children);
    return Add(sign.position, std::move(node)).node;
  }

  // Compares positions among the variable's labels. Labels that it lacks come to -1 on its side, and to its
  // number of labels on the other.
  int CompareLabels(const Part& own, Op op, const Part& other) {
    const Variable& variable = vocabulary_.variables[own.labelled.value()];
    const auto position_of = [&](const std::string& label) {
      return static_cast<double>(std::ranges::find(variable.labels, label) - variable.labels.begin());
    };
    Node first = {.op = Op::kByLabel, .number = -1, .variable = *own.labelled};
    for (std::size_t i = 0; i < variable.labels.size(); ++i) first.by_label.push_back(static_cast<double>(i));
    Node second = {.number = static_cast<double>(variable.labels.size())};
    if (other.labelled) {
      second.op = Op::kByLabel;
      second.variable = *other.labelled;
      for (const std::string& label : vocabulary_.variables[*other.labelled].labels)
        second.by_label.push_back(position_of(label));
    } else {
      if (!other.label && nodes_[other.node].op != Op::kNumber) Number(own);
      const std::string label = other.label ? *other.label : fmt::format("{}", nodes_[other.node].number);
      if (position_of(label) == second.number)
        Refuse(other.position, UnknownNameMessage("value", label, variable.labels));
      second.number = position_of(label);
    }
    const int left = Add(own.position, std::move(first)).node;
    const int right = Add(other.position, std::move(second)).node;
    return Add(own.position, {.op = op, .children = {left, right}}).node;
  }

  Part ReadSum() {
    Part first = ReadProduct();
    if (!next().Is("+") && !next().Is("-")) return first;
    Node node = {.op = Op::kSum, .children = {Number(first)}};
    // A minus is left for ReadSigned, as the sign of the next term.
    while (Accept("+") || next().Is("-")) node.children.push_back(Number(ReadProduct()));
    return Add(first.position, std::move(node));
  }

  Part ReadProduct() {
    Part left = ReadSigned();
    while (next().Is("*") || next().Is("/")) {
      const Op op = tokens_[next_++].Is("*") ? Op::kProduct : Op::kQuotient;
      left = Add(left.position, {.op = op, .children = {Number(left), Number(ReadSigned())}});
    }
    return left;
  }

  Part ReadSigned() {
    const std::size_t position = next().position;
    const auto operand = [&] { return Number(Nested([&] { return ReadSigned(); })); };
    if (Accept("+")) return {position, operand()};
    if (Accept("-")) {
      const int node = operand();
      if (nodes_[node].op != Op::kNumber) return Add(position, {.op = Op::kNegate, .children = {node}});
      nodes_[node].number *= -1;
      return {position, node};
    }
    Part base = ReadAtom();
    return Accept("^") ? Add(position, {.op = Op::kPower, .children = {Number(base), operand()}}) : base;
  }

  Part ReadAtom() {
    const Token token = next();
    if (Accept("(")) {
      Part inner = Nested([&] { return ReadJunction(Op::kOr); });
      Expect(")");
      return inner;
    }
    if (token.kind == Token::Kind::kEnd || token.kind == Token::Kind::kSymbol || token.Is("and") ||
        token.Is("or") || token.Is("not"))
      Refuse(token.position, "expected a number, a name or a bracket");
    ++next_;
    if (token.kind == Token::Kind::kNumber) return Add(token.position, {.number = token.number});
    if (token.kind == Token::Kind::kLabel) return {.position = token.position, .label = token.text};
    return token.kind == Token::Kind::kWord && Accept("(") ? ReadCall(token) : ReadName(token);
  }

  Part ReadCall(const Token& name) {
    const std::vector<std::string> names = {"abs", "sqrt", "exp", "log", "min", "max", "count"};
    constexpr Op kOps[] = {Op::kAbs, Op::kSqrt, Op::kExp, Op::kLog, Op::kMin, Op::kMax, Op::kCount};
    const auto found = std::ranges::find(names, name.text);
    if (found == names.end()) {
      AskForBackticks(name);
      Refuse(name.position, UnknownNameMessage("function", name.text, names));
    }
    Node node = {.op = kOps[found - names.begin()]};
    do {
      node.children.push_back(Number(Nested([&] { return ReadJunction(Op::kOr); })));
    } while (Accept(","));
    Expect(")");
    const bool takes_several = node.op == Op::kMin || node.op == Op::kMax || node.op == Op::kCount;
    if (!takes_several && node.children.size() > 1)
      Refuse(name.position, fmt::format("{} takes one argument", name.text));
    return Add(name.position, std::move(node));
  }

  Part ReadName(const Token& name) {
    const auto variable = std::ranges::find(vocabulary_.variables, name.text, &Variable::name);
    if (variable != vocabulary_.variables.end()) {
      const Index index = variable - vocabulary_.variables.begin();
      if (Accept(".")) return ReadDescriptor(name, index);
      return variable->has_labels() ? Part{.position = name.position, .labelled = index}
                                    : Add(name.position, {.op = Op::kVariable, .variable = index});
    }
    if (const auto formula = vocabulary_.formulas.find(name.text); formula != vocabulary_.formulas.end())
      return WriteOut(*formula->second, name.position);
    if (const auto lookup = vocabulary_.lookups.find(name.text); lookup != vocabulary_.lookups.end())
      return Add(name.position, {.op = Op::kLookup, .lookup = lookup->second});
    if (name.Is("true") || name.Is("false") || name.Is("null"))
      return {.position = name.position, .label = name.text};
    RefuseName(name);
  }

  Part ReadDescriptor(const Token& name, Index variable) {
    const auto table = vocabulary_.descriptors.find(name.text);
    if (table == vocabulary_.descriptors.end())
      Refuse(name.position, fmt::format("'{}' has no descriptors", name.text));
    const Token column = next();
    if (column.kind != Token::Kind::kWord && column.kind != Token::Kind::kName)
      Refuse(column.position, "expected the name of a descriptor");
    ++next_;
    const auto numbers = table->second.find(column.text);
    if (numbers == table->second.end()) {
      std::vector<std::string> names;
      for (const auto& [known, unused] : table->second) names.push_back(known);
      Refuse(column.position, UnknownNameMessage("descriptor", column.text, names));
    }
    const std::vector<std::string>& labels = vocabulary_.variables[variable].labels;
    for (std::size_t i = 0; i < std::min(labels.size(), numbers->second.size()); ++i) {
      if (std::isnan(numbers->second[i]))
        Refuse(column.position, fmt::format("'{}' has no number for '{}'", labels[i], column.text));
    }
    return Add(
        name.position,
        {.op = Op::kByLabel, .number = std::nan(""), .variable = variable, .by_label = numbers->second});
  }

  Part WriteOut(const Expression& formula, std::size_t position) {
    const auto offset = static_cast<int>(nodes_.size());
    Part last;
    for (Node node : formula.nodes()) {
      for (int& child : node.children) child += offset;
      last = Add(position, std::move(node));
    }
    return last;
  }

  // Refuses a word that is the start of a longer name.
  void AskForBackticks(const Token& word) const {
    for (const Variable& variable : vocabulary_.variables) {
      if (std::string_view(text_).substr(word.position).starts_with(variable.name) &&
          Spelled(variable.name) != variable.name)
        Refuse(word.position,
               fmt::format("this name goes in backticks; did you mean {}?", Spelled(variable.name)));
    }
  }

  [[noreturn]] void RefuseName(const Token& name) const {
    if (const auto reason = vocabulary_.forbidden.find(name.text); reason != vocabulary_.forbidden.end())
      Refuse(name.position, reason->second);
    AskForBackticks(name);
    std::vector<std::string> names;
    for (const Variable& variable : vocabulary_.variables) {
      if (std::ranges::count(variable.labels, name.text) > 0)
        Refuse(name.position, fmt::format("a label goes in quotes; did you mean '{}'?", name.text));
      names.push_back(variable.name);
    }
    for (const auto& [known, unused] : vocabulary_.formulas) names.push_back(known);
    for (const auto& [known, unused] : vocabulary_.lookups) names.push_back(known);
    Refuse(name.position, UnknownNameMessage("variable", name.text, names));
  }

  const std::string& text_;
  const Vocabulary& vocabulary_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  int depth_ = 0;
  std::vector<Node> nodes_;
  // For each node, where in the text it comes from.
  std::vector<std::size_t> positions_;
};

}  // namespace

Expression ParseRule(const std::string& text, const Vocabulary& vocabulary) {
  return Parser(text, vocabulary).Read(/*is_rule=*/true);
}

Expression ParseFormula(const std::string& text, const Vocabulary& vocabulary) {
  return Parser(text, vocabulary).Read(/*is_rule=*/false);
}

}  // namespace sonde::search
