#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <clocale>
#include <cmath>
#include <filesystem>
#include <functional>
#include <locale>

#include "support/harness.h"

namespace failtime::test {
namespace {

using Files = std::map<std::string, std::string>;

std::string everywhere(const std::string& text, std::string_view from, std::string_view to) {
  return fmt::format("{}", fmt::join(split(text, from), to));
}

std::string encoded(const std::string& text, const std::string& encoding) {
  Scratch::write("plain", text);
  (void)output_of(fmt::format("iconv -f UTF-8 -t {} plain -o encoded", encoding));
  return read_text("encoded");
}

std::string with_curly_quotes(const std::string& text) {
  std::string curly;
  bool is_open = false;
  for (const char letter : text) {
    is_open = is_open != (letter == '"');
    curly += letter == '"' ? (is_open ? "“" : "”") : std::string(1, letter);
  }
  return curly;
}

/// In each format, something that has failed by time 1000 with the chance 1 - 1/e.
const Files& clean_files() {
  static const Files files = {
      {"a.dft", "// Pompe à eau\ntoplevel \"Arrêt\";\n\"Arrêt\" or \"Pompe é\";\n\"Pompe é\" lambda=1e-3;\n"},
      {"a.drbd", "toplevel series(Pompé);\ninclude \"pièces.inc\";\n"},
      {"pièces.inc", "// Pompe à eau\nPompé lambda=1e-3;\n"},
      {"a.json",
       "{\"toplevel\": \"0\",\n\"nodes\": [{\"data\": {\"id\": \"0\", \"name\": \"é\", \"type\": \"be\", "
       "\"rate\": 1.0e-3}}]}\n"},
      {"a.xml",
       "<opsa-mef>\n<define-fault-tree name=\"F\"><define-gate name=\"T\"><event "
       "name=\"é\"/></define-gate>\n<define-basic-event name=\"é\">"
       "<exponential><float "
       "value=\"1e-3\"/><system-mission-time/></exponential></define-basic-event></define-fault-tree></"
       "opsa-mef>\n"},
      {"table.dft", "toplevel A;\nA life=table(\"wear.csv\");\n"},
      {"wear.csv", "durée, failed\n1000, 6.321205588285577e-1\n2000, 1\n"},
      {"net.drbd",
       "toplevel connects(G, from(\"Zürich-West\"), to(Genève));\nnetwork G { edges \"links.csv\"; }\n"},
      {"links.csv", "from, to, lambda\n\"Zürich-West\", Genève, 1e-3\n"}};
  return files;
}

void check_all_formats() {
  for (const std::string model : {"a.dft", "a.drbd", "a.json", "a.xml", "table.dft", "net.drbd"}) {
    const Outcome outcome = run("eval --time 1000 --format csv " + model);
    REQUIRE_MESSAGE((outcome.status == 0 && outcome.err.empty()), outcome.err);
    CHECK_MESSAGE(relative_error(outcome.rows().at(0).at("unreliability"), "0.6321205588285577") < 1e-12,
                  model);
  }
}

Outcome with_table(const std::string& table) {
  Scratch::write("t.csv", table);
  return run("eval - --time 1500 --format csv", "toplevel A; A life=table(\"t.csv\");");
}

Outcome with_edges(const std::string& edges) {
  Scratch::write("e.csv", edges);
  return run("eval - --time 1 --format csv",
             "toplevel connects(G, from(A), to(B)); network G { edges \"e.csv\"; }");
}

}  // namespace

TEST_CASE("files as people save them give the same result, in every format") {
  using Change = std::function<std::string(const std::string&)>;
  const auto swap = [](std::string_view from, std::string_view to) -> Change {
    return [=](const std::string& text) { return everywhere(text, from, to); };
  };
  std::map<std::string, Change> changes = {
      {"mark", [](const std::string& text) { return "\xEF\xBB\xBF" + text; }},
      {"no final newline", [](const std::string& text) { return text.substr(0, text.size() - 1); }},
      {"end of file", [](const std::string& text) { return text + '\x1A'; }},
      {"CRLF", swap("\n", "\r\n")},
      {"CR", swap("\n", "\r")},
      {"line separator", swap("\n", "\u2028")},
      {"manual line break", swap("\n", "\v")},
      {"tabs", swap(", ", ",\t")},
      {"indented", swap("\n", "\t\n\t")},
      {"non-breaking spaces", swap(" ", "\u00A0")},
      {"minus", swap("-", "\u2212")},
      {"en dash", swap("-", "\u2013")},
      {"decomposed", swap("è", "e\u0300")},
      {"curly quotes", with_curly_quotes},
      {"word processor", [](const std::string& text) {
         return encoded(with_curly_quotes(everywhere(text, " ", "\u00A0")), "WINDOWS-1252");
       }}};
  for (const std::string encoding : {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "WINDOWS-1252"})
    changes[encoding] = [encoding](const std::string& text) { return encoded(text, encoding); };
  for (const auto& change : changes) {
    // One file at a time, since a name must be the same in a file that was saved otherwise.
    for (const auto& file : clean_files()) {
      INFO(change.first, " in ", file.first);
      const Scratch scratch(clean_files());
      Scratch::write(file.first, change.second(file.second));
      check_all_formats();
    }
  }
}

TEST_CASE("names, keywords and extensions may be spelled in other ways") {
  const Scratch scratch({{"A.DRBD", "TOPLEVEL 2OF3(A, B, C); INCLUDE \"é–.inc\";"},
                         {"e\u0301–.inc", "PARAM é = 1; A PROB=é; B Prob=0; C prob=0;"},
                         {"tree.txt", "toplevel \"T\";\n\"T\" OR \"Valve “A”\";\n\"Valve “A”\" prob=0.25;"}});
  CHECK(run("eval A.DRBD --set e\u0301=1/2 --format csv").rows().at(0).at("reliability") == "1");
  CHECK(run("cutsets tree.txt").says("0.25         1      Valve “A”"));
  CHECK(run("cutsets -", replaced(clean_files().at("a.xml"), "é", "e&#x301;")).says("é"));
  CHECK(run("cutsets -", replaced(clean_files().at("a.json"), "é", "e\\u0301")).says("é"));
  CHECK(run("cutsets -", "<?xml version='1.0' encoding='windows-1251'?>" +
                             everywhere(clean_files().at("a.xml"), "é", "\xC6"))
            .says("Ж"));
}

TEST_CASE("a repair rate in JSON is not dropped in silence") {
  const auto with_repair = [](const std::string& rate) {
    return run("eval -",
               replaced(clean_files().at("a.json"), "\"rate\"", R"("repair": ")" + rate + R"(", "rate")"));
  };
  CHECK(with_repair("5").says("'repair' is ignored"));
  CHECK(with_repair("0.0").err.empty());
}

TEST_CASE("tables from a spreadsheet") {
  const Scratch scratch;
  for (const char* table :
       {"hours;failed\n1000;0,25\n2000;0,75\n",
        "Pump 7, wear, 2024\n\nhours;failed\n;\n1000;0,25\n\n2000;0,75\n;\n",
        "sep=;\n1000,0;2,5E-01\n2000;0,75\n", "hours\treliability\n1000\t0,75\n2000\t0,25\n",
        "1000 0.25\n2000 0.75\n", "Wear\nt,F(t),\n1000,0.25,\n2000,0.75,\n",
        ",hours,failed\n,\"1000\",\"0,25\"\n,2000,\"0,75\"\n", "1000;0.25\n2000;0.75\n"}) {
    const Outcome outcome = with_table(table);
    REQUIRE_MESSAGE(outcome.status == 0, table, outcome.err);
    CHECK_MESSAGE(outcome.rows().at(0).at("unreliability") == "0.5", table);
  }
  for (const char* edges :
       {"Backbone\n\nfrom;to;prob\nA;1,5;0,5\n;;\n1,5;B;0\n", "Backbone, 2024\nFrom,To,prob\nA,B,\"0,5\"\n"})
    CHECK_MESSAGE(with_edges(edges).rows().at(0).at("unreliability") == "0.5", edges);
}

TEST_CASE("what is ambiguous gets a message that names the cause") {
  const Scratch scratch;
  CHECK(run("eval -", "toplevel A; A lambda=0,5;").says("write a decimal point, not a comma"));
  CHECK(run("eval -", "toplevel A; A lambda=1 — 0.5;").says("U+2014"));
  CHECK(run("eval -", "toplevel or(\"é\", \"\xE9\"); \"é\" prob=0.5;")
            .says("1:19: error: the byte 0xE9 is not UTF-8"));
  CHECK(run("eval -", std::string("PK\3\4\0\0", 6)).says("this is not a text file"));
  CHECK(with_table("1.000;0,25\n2.000;0,75\n").says("'0,25' has a comma, but '1.000' a point"));
  CHECK(with_table("\"1,000\",0.25\n\"2,000\",0.75\n").says("'1,000' has a comma, but '0.25' a point"));
  CHECK(with_table("1000,0,25\n2000,0,75\n").says("with decimal commas, separate the two by a semicolon"));
  CHECK(with_table("1O00,0.25\n2000,0.75\n").says("'1O00' is not a number"));
  CHECK(with_table("hours,failed (%)\n1000,0.25\n2000,0.75\n").says("write fractions"));
  CHECK(with_table("Reliability\n2000,0.75\n").says("it is not clear what the columns hold"));
  CHECK(with_edges("from;to;mttf\nA;B;10.000\n")
            .says("'10.000' may have decimals, or a mark between thousands"));
  CHECK(with_edges("from,to,mttf\nA,B,\"10,000\"\n")
            .says("'10,000' may have decimals, or a mark between thousands"));
  CHECK(with_edges("from,to,prob\nA,B,0.1\nA,Hub,0.1\nhub,B,0.1\n").says("'Hub' and 'hub' are two vertices"));
  CHECK(with_edges("from,to,prob\nA,B,0.1\nA.,B,0.1\n").says("e.csv:3:1: warning: 'A.' is on one link only"));
  for (const char* edges : {"from\tto\tmttf\nA\tB\t40.000\n", "from;to;mttf;repair\nA;B;40,000;0,1\n"})
    CHECK_MESSAGE(with_edges(edges).says("or a mark between thousands"), edges);
  CHECK(with_edges("from,to,lambda,repair\nA,B,0,001\n")
            .says("'001' looks like the rest of the number before it"));
  for (const std::string head : {"hours,failures per hour", "hours,failure intensity", "Hazard rate",
                                 "hours,reliability\n(field data)", "hours,probability of no failure",
                                 "hours,not failed", "hours,1-F(t)"})
    CHECK_MESSAGE(with_table(head + "\n2000,0.99\n").says("it is not clear what the column"), head);
  CHECK(run("eval -", "toplevel A; A lambda=1e\u00AD3;").says("U+00AD"));
  CHECK(with_edges("A,start\nstart,end\nend,B\n").says("a title or a link"));
}

TEST_CASE("a row that begins with '#' is not lost as a comment") {
  const Scratch scratch;
  for (const char* table :
       {"hours,failed\n1000,0.25\n#DIV/0!,0.5\n2000,0.75\n", "#N/A,0.1\n1000,0.25\n2000,0.75\n",
        "1000;0,25\n#WERT!;0,5\n2000;0,75\n", "1000\t0.25\n####\t0.5\n2000\t0.75\n"})
    CHECK_MESSAGE(with_table(table).says("whether this is a comment"), table);
  CHECK(with_edges("from,to,lambda\nA,B,1\n#hub,B,1\n").says("whether this is a comment"));
  for (const char* table :
       {"#time,failed\n1000,0.25\n2000,0.75\n", "####\n1000,0.25\n# 1200,0.7\n#sic\n2000,0.75\n"}) {
    const Outcome outcome = with_table(table);
    CHECK_MESSAGE(outcome.status == 0, table);
    CHECK(outcome.out == with_table("1000,0.25\n2000,0.75\n").out);
  }
}

TEST_CASE("no result depends on the locale of the program that calls the library") {
  const Scratch scratch(clean_files());
  const auto everything = [] {
    check_all_formats();
    std::string all;
    for (const std::string command :
         {"eval a.json --time 1234.5 --digits 30 --mttf",
          "simulate a.dft --plain --samples 12345 --checkpoint kept --format json",
          "convert a.json --to openpsa", "draw a.dft --time 1234.5 --format svg", "report net.drbd -o -"})
      all += run(command).out;
    return all;
  };
  const std::string expected = everything();
  (void)output_of("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8");
  setenv("LOCPATH", std::filesystem::current_path().c_str(), 1);
  std::locale::global(std::locale("de_DE.UTF-8"));
  CHECK(std::string(std::localeconv()->decimal_point) == ",");
  const std::string found = everything();
  std::locale::global(std::locale::classic());
  CHECK(found == expected);
}

}  // namespace failtime::test
