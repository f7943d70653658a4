#include <doctest/doctest.h>

#include "support/harness.h"
#include "support/sen.h"

namespace failtime::test {

TEST_CASE("every row of the SEN reference table, from the tree and from the diagram" *
          doctest::skip(shared_is_missing())) {
  const std::vector<Row> rows = parse_csv(read_text(in_shared("reference/sen_blocks.csv")));
  REQUIRE(rows.size() > 400);
  for (const Row& row : rows) {
    const std::string& quantity = row.at("quantity");
    std::string wanted = row.at("value");
    // The table has 0.0 where its own subtraction cancelled; no reliability here is zero.
    if (wanted == "0.0") wanted = sen_reliability(row).text(30);
    for (const std::string kind : {".dft", ".drbd"}) {
      const std::string command =
          sen_command(row, kind) + (quantity == "mttf" ? " --mttf" : " --time " + row.at("time"));
      INFO(command, " ", quantity, " ", wanted);
      CHECK(relative_error(run(command).rows().at(0).at(quantity), wanted) < 1e-9);
      if (quantity != "mttf")
        CHECK(relative_error(run(command + " --digits 30").rows().at(0).at(quantity), wanted) < 1e-28);
    }
  }
}

}  // namespace failtime::test
