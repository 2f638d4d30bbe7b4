<?xml version="1.0"?>
<MixxxMIDIPreset>
  <info><name>Deck</name></info>
  <controller id="deck">
    <controls>
      <control>
        <group>[Channel1]</group>
        <key>play</key>
        <status>0x90</status>
        <midino>0x0B</midino>
        <options><normal/></options>
      </control>
    </controls>
  </controller>
</MixxxMIDIPreset>
