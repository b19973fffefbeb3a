<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/earglobe/Earglobe">
    <file>calibrate-dialog.ui</file>
    <file>export-bar.ui</file>
    <file>export-dialog.ui</file>
    <file>icons/scalable/apps/app.earglobe.Earglobe.svg</file>
    <file>shortcuts.ui</file>
    <file>sidebar.ui</file>
    <file>start-page.ui</file>
    <file>style.css</file>
    <file>window.ui</file>
  </gresource>
</gresources>
