<sf:RegistroAnulacion xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFacturaAnulada>B00000026</sf:IDEmisorFacturaAnulada>
    <sf:NumSerieFacturaAnulada>T2026-000001</sf:NumSerieFacturaAnulada>
    <sf:FechaExpedicionFacturaAnulada>09-12-2026</sf:FechaExpedicionFacturaAnulada>
  </sf:IDFactura>
  <sf:RefExterna>01a25b63-d900-7f69-aff7-7e7d00000002</sf:RefExterna>
  <sf:Encadenamiento>
    <sf:RegistroAnterior>
      <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
      <sf:NumSerieFactura>T2026-000001</sf:NumSerieFactura>
      <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
      <sf:Huella>[signature of sale]</sf:Huella>
    </sf:RegistroAnterior>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-7225-ac91-b7a600000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:20:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of void]</sf:Huella>
</sf:RegistroAnulacion>
