# cmake -DSTEM=generated/Failtime -DHEADER=grammar/older_atn.h -P UpgradeAntlrCode.cmake
#
# Fits what a tool from 4.7 to 4.9 has generated to a runtime from 4.10 on. The code of the rules is the same
# in both. What changed is the format of the ATN, who owns it, the type of a token's name, and two
# functions that nothing calls.

foreach(ending Lexer.h Lexer.cpp Parser.h Parser.cpp)
  file(READ "${STEM}${ending}" code)
  string(REPLACE "static antlr4::atn::ATN _atn" "static std::unique_ptr<antlr4::atn::ATN> _atn" code "${code}")
  string(REGEX REPLACE "\natn::ATN ([A-Za-z]+::_atn)" "\nstd::unique_ptr<atn::ATN> \\1" code "${code}")
  string(REPLACE "return _atn" "return *_atn" code "${code}")
  string(REPLACE "(this, _atn," "(this, *_atn," code "${code}")
  string(REPLACE "name = _vocabulary.getLiteralName(i)" "name(_vocabulary.getLiteralName(i))" code "${code}")
  string(REPLACE "_atn.get" "_atn->get" code "${code}")
  string(REPLACE "deserialize(_serializedATN)" "deserialize(failtime::grammar::AtnUpgrader(_serializedATN).run())"
    code "${code}")
  string(REGEX REPLACE "(getTokenNames|getSerializedATN)\\(\\) const( override)?" "\\1Older() const" code "${code}")
  if(ending MATCHES "cpp$")
    set(code "#include \"${HEADER}\"\n${code}")
  endif()
  file(WRITE "${STEM}${ending}" "${code}")
endforeach()
