#pragma once

#include <functional>
#include <set>

#include "analysis/formula/formula.h"

namespace failtime::eval {

/// The equations so far, and their symbols. No symbol takes a name of the model.
class Sheet {
 public:
  explicit Sheet(const FormulaRequest& request);

  [[nodiscard]] bool of_failure() const { return request_.of_failure; }
  [[nodiscard]] const Expression& time() const { return time_; }
  /// The variable of the integrals.
  [[nodiscard]] const Expression& start() const { return start_; }
  [[nodiscard]] std::string variable(std::string name) const;
  [[nodiscard]] LoopNames loop_names() const;
  [[nodiscard]] std::string dormant_name(const std::string& name) const;
  [[nodiscard]] std::string fresh_name();

  /// Only one of R and F is used throughout.
  [[nodiscard]] Formula symbol(const std::string& name, std::vector<Expression> indices, Expression time,
                               bool failed) const;
  /// A symbol at another time.
  [[nodiscard]] Formula at(const Formula& chance, Expression time, bool failed) const;
  [[nodiscard]] Formula integral(Formula body, const Formula& law) const;
  /// A symbol for a function of the time, unless it is one.
  [[nodiscard]] Formula abbreviate(const std::vector<Loop>& loops, Formula formula);

  void define(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
              Formula right);
  /// The equation stands before those that `derive` adds.
  void define_ahead(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
                    const std::function<Formula()>& derive);
  void define_law(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
                  Formula right);

  [[nodiscard]] ClosedForm finish() &&;

 private:
  const FormulaRequest& request_;
  Expression time_, start_;
  std::set<std::string> taken_;
  std::size_t abbreviations_ = 0;
  ClosedForm result_;
};

[[nodiscard]] std::vector<Expression> variables_of(const std::vector<Loop>& loops);

}  // namespace failtime::eval
