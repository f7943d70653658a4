<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="Lost"><or><and><event name="Pump"/><event name="Diesel"/></and><event name="Valve"/></or></define-gate>
    <define-parameter name="rate"><float value="2e-5"/></define-parameter>
    <define-basic-event name="Pump"><exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="Diesel"><Weibull><float value="9000"/><float value="2"/><float value="500"/><system-mission-time/></Weibull></define-basic-event>
    <define-basic-event name="Valve"><periodic-test><float value="1e-6"/><float value="700"/><float value="100"/><system-mission-time/></periodic-test></define-basic-event>
  </define-fault-tree>
</opsa-mef>
