<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/earglobe/Earglobe">
    <file>align-bar.ui</file>
    <file>annotation-dialog.ui</file>
    <file>busy-bar.ui</file>
    <file>calibrate-dialog.ui</file>
    <file>compare-view.ui</file>
    <file>export-bar.ui</file>
    <file>export-dialog.ui</file>
    <file>icons/scalable/apps/app.earglobe.Earglobe.svg</file>
    <file>look-around.frag</file>
    <file>look-around.vert</file>
    <file>map-view.ui</file>
    <file>shortcuts.ui</file>
    <file>sidebar.ui</file>
    <file>spectrum-view.ui</file>
    <file>start-page.ui</file>
    <file>style.css</file>
    <file>time-pane.ui</file>
    <file>trouble-page.ui</file>
    <file>warning-bar.ui</file>
    <file>window.ui</file>
  </gresource>
</gresources>
