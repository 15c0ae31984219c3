<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>T2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b5a-b140-78e3-a991-ed5500000001</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>F2</sf:TipoFactura>
  <sf:DescripcionOperacion>Menú del día</sf:DescripcionOperacion>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>01</sf:ClaveRegimen>
      <sf:CalificacionOperacion>S1</sf:CalificacionOperacion>
      <sf:TipoImpositivo>10.00</sf:TipoImpositivo>
      <sf:BaseImponibleOimporteNoSujeto>52.73</sf:BaseImponibleOimporteNoSujeto>
      <sf:CuotaRepercutida>5.27</sf:CuotaRepercutida>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>5.27</sf:CuotaTotal>
  <sf:ImporteTotal>58.00</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:PrimerRegistro>S</sf:PrimerRegistro>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-706f-9b05-69fd00000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:10:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of receipt]</sf:Huella>
</sf:RegistroAlta>
