#include "parser/recognizer.h"

#include <mutex>

#include "FailtimeLexer.h"
#include "FailtimeParser.h"
#include "base/utf8.h"

namespace failtime::parser {
namespace {

using Lexer = grammar::FailtimeLexer;
using Parser = grammar::FailtimeParser;
using Form = syntax::Node::Form;

constexpr std::size_t kMostTokensTriedTwice = 200;

/// Lets the lexer read UTF-8 in place, so that its positions are byte offsets. It looks one character ahead.
class Utf8Stream final : public antlr4::CharStream {
 public:
  explicit Utf8Stream(std::string_view text) : text_(text) {}

  void consume() override { at_ += first_character(text_.substr(at_)).bytes; }
  std::size_t LA(ssize_t /*one*/) override {
    return at_ < text_.size() ? first_character(text_.substr(at_)).code : antlr4::Token::EOF;
  }
  ssize_t mark() override { return -1; }
  void release(ssize_t /*marker*/) override {}
  std::size_t index() override { return at_; }
  void seek(std::size_t index) override { at_ = index; }
  std::size_t size() override { return text_.size(); }
  std::string getSourceName() const override { return {}; }
  std::string getText(const antlr4::misc::Interval& interval) override {
    return std::string(text_.substr(static_cast<std::size_t>(interval.a), interval.length()));
  }
  std::string toString() const override { return std::string(text_); }

 private:
  std::string_view text_;
  std::size_t at_ = 0;
};

/// Feeds the parser one statement, so that only one statement's tree exists at a time.
class StatementSource final : public antlr4::TokenSource {
 public:
  explicit StatementSource(const Budget& budget) : budget_(budget) {}
  void reset(std::span<const Token> tokens) { rest_ = tokens; }

  std::unique_ptr<antlr4::Token> nextToken() override {
    budget_.check_round(rest_.size());
    if (rest_.empty()) return std::make_unique<antlr4::CommonToken>(std::size_t{antlr4::Token::EOF});
    auto token = std::make_unique<antlr4::CommonToken>(rest_.front().grammar_type);
    rest_ = rest_.subspan(1);
    return token;
  }
  std::size_t getLine() const override { return 0; }
  std::size_t getCharPositionInLine() override { return 0; }
  antlr4::CharStream* getInputStream() override { return nullptr; }
  std::string getSourceName() override { return {}; }
  decltype(std::declval<antlr4::TokenSource>().getTokenFactory()) getTokenFactory() override { return {}; }

 private:
  const Budget& budget_;
  std::span<const Token> rest_;
};

struct Unexpected {
  std::size_t token;
};

/// Stops at the first mistake; the statement reader explains it.
class StopAtMistake final : public antlr4::DefaultErrorStrategy {
 public:
  void reportError(antlr4::Parser* /*parser*/, const antlr4::RecognitionException& mistake) override {
    throw Unexpected{mistake.getOffendingToken()->getTokenIndex()};
  }
  antlr4::Token* recoverInline(antlr4::Parser* parser) override {
    throw Unexpected{parser->getCurrentToken()->getTokenIndex()};
  }
  void sync(antlr4::Parser* /*parser*/) override {}
};

class TreeBuilder {
 public:
  explicit TreeBuilder(std::span<const Token> tokens) : tokens_(tokens) {}

  syntax::Statement statement(Parser::StatementContext* context) const {
    using enum syntax::Statement::Form;
    if (context->label() || (context->component() && is_plain_label())) return label(context->label());
    if (auto* subject = context->reference()) return definition(context, reference(subject));
    if (context->TOPLEVEL()) return {Top, expression(context->expression()), {}};
    if (context->INCLUDE()) return {Include, leaf(Form::Name, tokens_.back()), {}};
    if (context->REQUIRE()) {
      syntax::Statement require{Require, expression(context->expression()), {}};
      if (context->QUOTED()) require.parts.push_back(leaf(Form::Name, tokens_.back()));
      return require;
    }
    syntax::Statement parameter{context->PARAM() ? Param : Let, leaf(Form::Name, tokens_[1]), {}};
    if (context->expression()) parameter.parts.push_back(expression(context->expression()));
    return parameter;
  }

  syntax::Statement entry(Parser::EntryContext* context) const {
    using enum syntax::Statement::Form;
    if (auto* listing = context->listing()) {
      syntax::Statement statement{Listing, leaf(Form::Name, tokens_.front()), {}};
      for (auto* each : listing->reference()) statement.parts.push_back(reference(each));
      for (auto* each : listing->attribute()) statement.parts.push_back(attribute(each));
      return statement;
    }
    auto* link = context->link();
    const Token& head = tokens_[link->reference(1)->start->getTokenIndex() - 1];
    syntax::Statement statement{Link,
                                {Form::Operator, '-' + std::string(head.text), span(link)},
                                {reference(link->reference(0)), reference(link->reference(1))}};
    if (link->name()) statement.parts.push_back(named(first(link->name()), link->expression()));
    return statement;
  }

  syntax::Node expression(Parser::ExpressionContext* context) const {
    const Token& start = first(context);
    const std::vector<Parser::ExpressionContext*> operands = context->expression();
    if (!operands.empty()) {
      if (operands.size() == 1 && start.text == "(") return expression(operands.front());
      const Token& sign = operands.size() == 1 ? start : tokens_[operands.front()->stop->getTokenIndex() + 1];
      syntax::Node node{Form::Operator, std::string(sign.text), span(context)};
      for (auto* operand : operands) node.children.push_back(expression(operand));
      return node;
    }
    if (start.type == Token::Type::Number) return leaf(Form::Number, start);
    if (last(context).text != ")") return subscripted(context, context->subscripts());
    syntax::Node call = leaf(Form::Call, start);
    for (auto* argument : context->argument()) {
      if (!argument->expression()) {
        call.children.push_back({Form::Subscript, "", span(argument)});
        continue;
      }
      call.children.push_back(argument->name() ? named(first(argument), argument->expression())
                                               : expression(argument->expression()));
    }
    return call;
  }

 private:
  const Token& first(const antlr4::ParserRuleContext* context) const {
    return tokens_[context->start->getTokenIndex()];
  }
  const Token& last(const antlr4::ParserRuleContext* context) const {
    return tokens_[context->stop->getTokenIndex()];
  }

  Span span(const antlr4::ParserRuleContext* context) const {
    const Span from = first(context).where;
    const Span to = last(context).where;
    return {from.file, from.offset, to.offset + to.length - from.offset};
  }

  static syntax::Node leaf(Form form, const Token& token) {
    return {form, unquoted(token.text), token.where};
  }

  syntax::Node named(const Token& key, Parser::ExpressionContext* value) const {
    syntax::Node node = leaf(Form::Named, key);
    node.children.push_back(expression(value));
    return node;
  }

  syntax::Node attribute(Parser::AttributeContext* context) const {
    if (!context->pairs()) return named(first(context), context->expression());
    syntax::Node pairs{Form::Pairs, "[...]", span(context->pairs())};
    for (auto* each : context->pairs()->expression()) pairs.children.push_back(expression(each));
    syntax::Node node = leaf(Form::Named, first(context));
    node.children.push_back(std::move(pairs));
    return node;
  }

  syntax::Node subscripted(const antlr4::ParserRuleContext* context,
                           const std::vector<Parser::SubscriptsContext*>& brackets) const {
    syntax::Node node{Form::Name, unquoted(first(context).text), span(context)};
    for (auto* bracket : brackets) {
      for (auto* subscript : bracket->subscript()) {
        syntax::Node position{Form::Subscript, subscript->name() ? unquoted(first(subscript).text) : "",
                              span(subscript)};
        for (auto* bound : subscript->expression()) position.children.push_back(expression(bound));
        node.children.push_back(std::move(position));
      }
    }
    return node;
  }

  syntax::Node reference(Parser::ReferenceContext* context) const {
    return subscripted(context, context->subscripts());
  }

  [[nodiscard]] bool begins_with_label() const { return lower_case(tokens_.front().text) == "label"; }
  [[nodiscard]] bool is_plain_label() const {
    return tokens_.size() == 4 && tokens_.back().type == Token::Type::Quoted && begins_with_label();
  }

  syntax::Statement label(Parser::LabelContext* members) const {
    if (members && (!begins_with_label() || members->start->getTokenIndex() != 1))
      throw Unexpected{members->start->getTokenIndex() + 1};
    return {syntax::Statement::Form::Label,
            members ? element(members) : leaf(Form::Name, tokens_[1]),
            {leaf(Form::Name, tokens_.back())}};
  }

  syntax::Node element(Parser::LabelContext* context) const {
    syntax::Node node = subscripted(context, context->subscripts());
    node.where.length = just_after(last(context->subscripts().back())).offset - node.where.offset;
    return node;
  }

  syntax::Statement definition(Parser::StatementContext* context, syntax::Node subject) const {
    syntax::Statement statement{syntax::Statement::Form::Gate, std::move(subject), {}};
    if (auto* component = context->component()) {
      statement.form = syntax::Statement::Form::Component;
      for (auto* each : component->attribute()) statement.parts.push_back(attribute(each));
    } else {
      statement.is_flat = context->flat() != nullptr;
      statement.parts.push_back(context->flat() ? flat(context->flat())
                                                : expression(context->nested()->expression()));
    }
    return statement;
  }

  syntax::Node flat(Parser::FlatContext* context) const {
    const auto* word = context->gateWord();
    syntax::Node call{Form::Call, unquoted(first(word).text), span(word)};
    if (word->start != word->stop) call.text += last(word).text;
    if (auto* value = context->expression()) {
      call.children.push_back(named(first(word), value));
      call.children.back().text.clear();
    }
    for (auto* input : context->reference()) call.children.push_back(reference(input));
    return call;
  }

  std::span<const Token> tokens_;
};

Token::Type classify(std::size_t grammar_type) {
  switch (grammar_type) {
    case Lexer::QUOTED:
      return Token::Type::Quoted;
    case Lexer::NUMBER:
      return Token::Type::Number;
    case Lexer::STRAY:
    case Lexer::OPEN_COMMENT:
      return Token::Type::Stray;
    default:
      return grammar_type >= Lexer::TOPLEVEL && grammar_type <= Lexer::WORD ? Token::Type::Word
                                                                            : Token::Type::Symbol;
  }
}

/// All parsers share ANTLR's tables of predictions, which its older runtimes do not guard throughout.
std::mutex& antlr_mutex() {
  static std::mutex mutex;
  return mutex;
}

}  // namespace

std::string unquoted(std::string_view text) {
  if (!text.starts_with('"')) return std::string(text);
  std::string name;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] == '\\' && (text[at + 1] == '"' || text[at + 1] == '\\')) ++at;
    name += text[at];
  }
  return name;
}

Token word_of(const Token& first, const Token& last) {
  const std::uint32_t length = just_after(last).offset - first.where.offset;
  return {Token::Type::Word,
          Lexer::WORD,
          first.starts_line,
          std::string_view(&first.text.front(), length),
          {first.where.file, first.where.offset, length}};
}

struct Recognizer::Engine {
  Engine(std::string_view whole, std::uint32_t number, const Budget& limits)
      : text(whole), file(number), budget(limits), characters(whole) {
    lexer.removeErrorListeners();
    parser.removeErrorListeners();
    parser.setErrorHandler(std::make_shared<StopAtMistake>());
  }

  template <class Rule>
  Outcome run(std::span<const Token> tokens, Rule rule) {
    const std::scoped_lock lock(antlr_mutex());
    // The fast mode never builds a wrong tree, but may refuse what the full one accepts.
    Outcome outcome = attempt(tokens, rule, antlr4::atn::PredictionMode::SLL);
    return outcome.statement || tokens.size() > kMostTokensTriedTwice
               ? std::move(outcome)
               : attempt(tokens, rule, antlr4::atn::PredictionMode::LL);
  }

  template <class Rule>
  Outcome attempt(std::span<const Token> tokens, Rule rule, antlr4::atn::PredictionMode mode) {
    source.reset(tokens);
    stream.setTokenSource(&source);
    parser.setTokenStream(&stream);
    parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(mode);
    try {
      return {rule(TreeBuilder(tokens))};
    } catch (const Unexpected& mistake) {
      return {std::nullopt, mistake.token};
    }
  }

  std::string_view text;
  std::uint32_t file;
  const Budget& budget;
  std::size_t previous_end = 0, tokens_read = 0;
  Utf8Stream characters;
  Lexer lexer{&characters};
  StatementSource source{budget};
  antlr4::CommonTokenStream stream{&source};
  Parser parser{&stream};
};

Recognizer::Recognizer(std::string_view text, std::uint32_t file, const Budget& budget) {
  const std::scoped_lock lock(antlr_mutex());
  engine_ = std::make_unique<Engine>(text, file, budget);
}

Recognizer::~Recognizer() = default;

std::optional<Token> Recognizer::next_token() {
  engine_->budget.check_round(engine_->tokens_read++);
  const std::scoped_lock lock(antlr_mutex());
  const std::unique_ptr<antlr4::Token> token = engine_->lexer.nextToken();
  if (token->getType() == antlr4::Token::EOF) return std::nullopt;
  const std::size_t start = token->getStartIndex();
  const std::size_t end = token->getStopIndex() + 1;
  const std::size_t gap = std::exchange(engine_->previous_end, end);
  return Token{
      .type = classify(token->getType()),
      .grammar_type = static_cast<std::uint16_t>(token->getType()),
      .starts_line = engine_->text.substr(gap, start - gap).find_first_of("\r\n") != std::string_view::npos,
      .text = engine_->text.substr(start, end - start),
      .where = {engine_->file, static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start)}};
}

Recognizer::Outcome Recognizer::statement(std::span<const Token> tokens) {
  return engine_->run(
      tokens, [this](const TreeBuilder& tree) { return tree.statement(engine_->parser.statement()); });
}

Recognizer::Outcome Recognizer::entry(std::span<const Token> tokens) {
  return engine_->run(tokens,
                      [this](const TreeBuilder& tree) { return tree.entry(engine_->parser.entry()); });
}

Recognizer::Outcome Recognizer::value(std::span<const Token> tokens) {
  return engine_->run(tokens, [this](const TreeBuilder& tree) {
    syntax::Statement statement;
    statement.subject = tree.expression(engine_->parser.value()->expression());
    return statement;
  });
}

}  // namespace failtime::parser
