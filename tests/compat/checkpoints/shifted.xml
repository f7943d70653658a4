<?options --time 900 --plain --method direct --samples 400000?>
<opsa-mef>
  <define-fault-tree name="Shaft">
    <define-gate name="Stops"><or><event name="Bearing"/><event name="Belt"/></or></define-gate>
    <define-basic-event name="Bearing">
      <Weibull><float value="1000"/><float value="2.5"/><float value="200"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="Belt">
      <Weibull><float value="3000"/><float value="1"/><float value="0.5"/><system-mission-time/></Weibull>
    </define-basic-event>
  </define-fault-tree>
</opsa-mef>
